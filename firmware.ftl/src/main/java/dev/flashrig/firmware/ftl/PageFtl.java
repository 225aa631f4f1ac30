package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.layer.Flash;
import dev.flashrig.firmware.api.layer.Ftl;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.layer.Status;
import java.util.Arrays;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** The FTL with the whole map in RAM. A segment takes memory once something in it is written. */
public final class PageFtl implements Mapping {
    private final Layout layout;
    private final int[] blank;
    private final int[][] segments;

    private PageFtl(Core core) {
        layout = core.layout;
        blank = new int[layout.entriesPerSegment];
        segments = new int[layout.segments][];
        Arrays.fill(segments, blank);
    }

    @Override
    public void lookUp(Lookup lookup) {
        lookup.found(segments[layout.segmentOf(lookup.lpn())][layout.indexInSegment(lookup.lpn())]);
        lookup.proceed(Status.OK);
    }

    @Override
    public void update(int lpn, int address) {
        int segment = layout.segmentOf(lpn);
        if (segments[segment] == blank) {
            segments[segment] = blank.clone();
        }
        segments[segment][layout.indexInSegment(lpn)] = address;
    }

    @Override
    public boolean knowsAll(int segment) {
        return true;
    }

    @Override
    public void overlay(int segment, int[] entries) {
        System.arraycopy(segments[segment], 0, entries, 0, entries.length);
    }

    @Override
    public void adopt(int segment, int[] entries, boolean dirty) {
        segments[segment] = entries;
    }

    @Component
    @Plugin(name = "page", description = "Page mapping with the whole map in RAM.")
    public static final class Factory implements Ftl.Factory {
        @Override
        public List<Option<?>> options() {
            return FtlOptions.ALL;
        }

        @Override
        public Ftl create(LayerContext context, Flash flash) {
            return new LogFtl(new Core(context, flash, PageFtl::new, false));
        }
    }
}
