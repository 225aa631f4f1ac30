package dev.flashrig.host.cache;

import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.layer.Port;
import dev.flashrig.host.cache.dram.Dram;

/** What the pieces of one cache share. */
record Parts(
        LayerContext context,
        Port driver,
        Layout layout,
        Directory directory,
        FrameStore store,
        Dram dram,
        CacheCounters counters) {
    static Parts create(LayerContext context, Port driver) {
        Layout layout = Layout.of(context);
        Dram dram = new Dram(context, context.clock(), layout.frames(), layout.pageBytes());
        FrameStore store = new FrameStore(context, layout);
        Directory directory = new Directory(context, layout, dram.framesPerRank());
        return new Parts(context, driver, layout, directory, store, dram, new CacheCounters(context, store));
    }
}
