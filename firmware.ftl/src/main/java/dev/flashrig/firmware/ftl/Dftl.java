package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.layer.Flash;
import dev.flashrig.firmware.api.layer.Ftl;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Status;
import dev.flashrig.firmware.api.policy.FrameSpace;
import dev.flashrig.firmware.api.policy.Replacement;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;

/**
 * The FTL that keeps its map on flash and caches single entries on demand (Gupta, Kim and Urgaonkar, "DFTL", ASPLOS
 * 2009).
 *
 * <p>A miss reads the entry's translation page, here a map page. Evicting a dirty entry rewrites its page with every
 * change that belongs there. Entries that garbage collection changes wait for the same, so a collection never depends on
 * writing the map; when too many wait, each host write first has one page of them written.
 */
public final class Dftl implements Mapping {
    private static final Option<String> POLICY = Option.slot(
            "ftl.map-policy", ReplacementPolicy.Factory.class, "lru", "Chooses what the mapping cache evicts.");
    private static final Option<Integer> ENTRIES =
            Option.count("ftl.map-entries", 16_384, 1, 1 << 26, "The entries that the mapping cache holds.");

    /** Collection's changes may wait until they are this many for each map page, which bounds the writes they cause. */
    private static final int CHANGES_PER_SEGMENT = 16;

    private static final int ABSENT = -1;

    private final Core core;
    private final Layout layout;
    private final Replacement policy;
    private final Int2IntOpenHashMap frames;
    private final int[] addresses;
    private final Changes changes;
    private final int maxChanges;
    private final int[] @Nullable [] inherited;
    private final Pool<Fetch> fetchPool = new Pool<>(Fetch::new);
    private final @Nullable Fetch[] fetches;
    private final Deque<Lookup> waiting = new ArrayDeque<>();
    private final IntArrayList awaitedSegments = new IntArrayList();
    private final Deque<Lookup> released = new ArrayDeque<>();
    private final Counter hits;
    private final Counter misses;
    private int inheritedCount;

    private Dftl(Core core) {
        this.core = core;
        layout = core.layout;
        int capacity = Math.min(core.context.get(ENTRIES), layout.logicalUnits);
        policy = core.context.replacement(POLICY, FrameSpace.of(capacity));
        frames = new Int2IntOpenHashMap(capacity + 1);
        frames.defaultReturnValue(ABSENT);
        addresses = new int[capacity];
        maxChanges = capacity + CHANGES_PER_SEGMENT * layout.segments;
        changes = new Changes(layout, maxChanges);
        inherited = new int[layout.segments][];
        fetches = new Fetch[layout.segments];
        hits = core.context.counter("ftl.map_hits");
        misses = core.context.counter("ftl.map_misses");
        core.context.gauge("ftl.map_unwritten_entries", changes::size);
    }

    @Override
    public void lookUp(Lookup lookup) {
        int frame = frames.get(lookup.lpn());
        if (frame == ABSENT) {
            misses.increment();
            fetch(lookup);
        } else {
            hits.increment();
            policy.hit(frame, lookup.isWrite(), lookup.application());
            lookup.found(addresses[frame]);
            proceedAfterWriting(lookup, ABSENT);
        }
    }

    @Override
    public void update(int lpn, int address) {
        changes.put(lpn, address);
        int frame = frames.get(lpn);
        if (frame != ABSENT) {
            addresses[frame] = address;
        }
    }

    @Override
    public boolean knowsAll(int segment) {
        return inherited[segment] != null;
    }

    @Override
    public void overlay(int segment, int[] entries) {
        int[] base = inherited[segment];
        if (base != null) {
            System.arraycopy(base, 0, entries, 0, entries.length);
        }
        changes.applyTo(segment, entries);
    }

    @Override
    public void stored(int segment, int[] entries) {
        if (inherited[segment] != null) {
            inherited[segment] = null;
            inheritedCount--;
        }
        IntArrayList written = changes.removeThoseIn(segment, entries);
        for (int i = 0; i < written.size(); i++) {
            int frame = frames.get(written.getInt(i));
            if (frame != ABSENT && policy.isDirty(frame)) {
                policy.clean(frame);
            }
        }
    }

    @Override
    public void writeEnded(int segment) {
        int kept = 0;
        for (int i = 0; i < awaitedSegments.size(); i++) {
            Lookup lookup = waiting.removeFirst();
            int awaited = awaitedSegments.getInt(i);
            if (awaited == segment) {
                released.addLast(lookup);
            } else {
                waiting.addLast(lookup);
                awaitedSegments.set(kept++, awaited);
            }
        }
        awaitedSegments.size(kept);
        // Even if the write failed: the changes stay in RAM, and recovery finds them in the data pages.
        for (Lookup lookup = released.pollFirst(); lookup != null; lookup = released.pollFirst()) {
            lookup.proceed(Status.OK);
        }
    }

    /** Dirty segments from recovery or a predecessor stay in RAM whole until a checkpoint has written them. */
    @Override
    public void adopt(int segment, int[] entries, boolean dirty) {
        if (dirty) {
            inherited[segment] = entries;
            inheritedCount++;
        }
    }

    @Override
    public boolean wantsCheckpoint() {
        return inheritedCount > 0;
    }

    private void fetch(Lookup lookup) {
        int segment = layout.segmentOf(lookup.lpn());
        int[] base = inherited[segment];
        if (base != null) {
            admit(lookup, base[layout.indexInSegment(lookup.lpn())]);
        } else if (changes.contains(lookup.lpn()) || core.mapPages.ppnOf(segment) == MapPages.NO_PAGE) {
            admit(lookup, Layout.UNMAPPED);
        } else {
            Fetch fetch = fetches[segment];
            if (fetch == null) {
                fetch = fetchPool.take().start(segment);
            }
            fetch.lookups.addLast(lookup);
        }
    }

    /** Caches the entry, which had this value when its segment was last written. */
    private void admit(Lookup lookup, int storedAddress) {
        int lpn = lookup.lpn();
        int dirtySegment = ABSENT;
        int frame = frames.size();
        policy.miss(lpn, lookup.isWrite(), lookup.application());
        if (frame == addresses.length) {
            frame = policy.evict();
            int victim = (int) policy.key(frame);
            frames.remove(victim);
            if (changes.contains(victim)) {
                dirtySegment = layout.segmentOf(victim);
            }
        }
        frames.put(lpn, frame);
        addresses[frame] = changes.get(lpn, storedAddress);
        policy.insert(frame);
        lookup.found(addresses[frame]);
        proceedAfterWriting(lookup, dirtySegment);
    }

    private void proceedAfterWriting(Lookup lookup, int dirtySegment) {
        int segment = dirtySegment == ABSENT && lookup.isWrite() && changes.size() > maxChanges
                ? changes.crowdedSegment()
                : dirtySegment;
        if (segment == ABSENT || core.writer.isReadOnly()) {
            lookup.proceed(Status.OK);
        } else {
            waiting.addLast(lookup);
            awaitedSegments.add(segment);
            core.mapPages.write(segment);
        }
    }

    /** The read of a translation page, for all the look-ups that miss in it meanwhile. */
    private final class Fetch implements NandCommand.Listener {
        private final NandCommand command = new NandCommand(this);
        private final MapPage page = new MapPage(layout);
        private final Deque<Lookup> lookups = new ArrayDeque<>();
        private int segment;
        private int version;

        Fetch start(int wanted) {
            segment = wanted;
            version = core.mapPages.versionOf(segment);
            fetches[segment] = this;
            core.mapPages.read(segment, command, page);
            return this;
        }

        @Override
        public void completed(NandCommand read) {
            fetches[segment] = null;
            boolean intact = core.readEnded(read);
            for (Lookup lookup = lookups.pollFirst(); lookup != null; lookup = lookups.pollFirst()) {
                lookup.latency().addNand(read.serviceNanos());
                lookup.latency().addGcWait(read.gcWaitNanos());
                if (version != core.mapPages.versionOf(segment)) {
                    // The page was rewritten while it was read, and the changes that it lacks are no longer in RAM.
                    fetch(lookup);
                } else if (intact) {
                    admit(lookup, page.entry(layout.indexInSegment(lookup.lpn())));
                } else {
                    lookup.proceed(Status.IO_ERROR);
                }
            }
            fetchPool.release(this);
        }
    }

    @Component
    @Plugin(name = "dftl", description = "Page mapping with the map on flash and a bounded cache of its entries.")
    public static final class Factory implements Ftl.Factory {
        @Override
        public List<Option<?>> options() {
            return Stream.concat(FtlOptions.ALL.stream(), Stream.<Option<?>>of(POLICY, ENTRIES))
                    .toList();
        }

        @Override
        public Ftl create(LayerContext context, Flash flash) {
            return new LogFtl(new Core(context, flash, Dftl::new, true));
        }
    }
}
