package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.hardware.Clock;
import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.hardware.NandStatus;
import dev.flashrig.firmware.api.layer.Flash;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.policy.PlacementPolicy;
import dev.flashrig.firmware.api.policy.WearPolicy;
import java.util.function.Function;

/** The parts of one FTL, and the few steps that touch several of them. */
final class Core {
    final LayerContext context;
    final Clock clock;
    final Flash flash;
    final Layout layout;
    final BlockTable blocks;
    final PlacementPolicy placement;
    final WearPolicy wear;
    final Allocator allocator;
    final Writer writer;
    final Collector collector;
    final MapPages mapPages;
    final Mapping mapping;
    final Reader reader;
    final Packer packer;
    final HostRequests host;

    /**
     * Creates the parts, each of which may use those before it.
     *
     * @param stripesMap whether map pages are written often enough to deserve a stripe of their own
     */
    Core(LayerContext context, Flash flash, Function<Core, Mapping> newMapping, boolean stripesMap) {
        this.context = context;
        this.flash = flash;
        clock = context.clock();
        layout = new Layout(context.geometry(), context.capacitySectors(), context.get(FtlOptions.UNIT_SIZE));
        blocks = new BlockTable(layout, flash);
        // Blocks that wore out make a device read-only, which must still open.
        SpareCheck.require(layout, flash.isBlank() ? blocks.lostBlocks() : 0, context);
        placement = context.placementPolicy(FtlOptions.PLACEMENT, blocks);
        wear = context.wearPolicy(FtlOptions.WEAR, blocks);
        allocator = new Allocator(layout, blocks, placement, wear, stripesMap);
        writer = new Writer(this);
        collector = new Collector(this);
        mapPages = new MapPages(this);
        mapping = newMapping.apply(this);
        reader = new Reader(this);
        packer = new Packer(this);
        host = new HostRequests(this);
    }

    /** Points the map at a unit that has arrived on flash. */
    void remap(int lpn, int oldAddress, int newAddress) {
        blocks.validate(newAddress);
        mapping.update(lpn, newAddress);
        mapPages.setDirty(layout.segmentOf(lpn), true);
        if (oldAddress != Layout.UNMAPPED) {
            invalidate(oldAddress);
        }
    }

    void invalidate(int address) {
        int block = blocks.invalidate(address);
        if (blocks.validUnits(block) == 0) {
            collector.recheck(block);
        }
    }

    /** Whether a page is being programmed that will make the unit's present copy stale. */
    boolean isBeingReplaced(int lpn) {
        return host.isBeingWritten(lpn) || mapPages.isBeingTrimmed(lpn);
    }

    /** Submits a read, and keeps its block from being erased until {@link #readEnded}. */
    void read(NandCommand command) {
        blocks.readsInFlight[layout.geometry.blockOf(command.ppn())]++;
        flash.submit(command);
    }

    /** Returns whether the read gave the page's data. */
    boolean readEnded(NandCommand command) {
        int block = layout.geometry.blockOf(command.ppn());
        NandStatus status = command.status();
        blocks.readsInFlight[block]--;
        if (blocks.state(block) == BlockTable.State.COLLECTING) {
            collector.recheck(block);
            writer.advance();
        } else if (status == NandStatus.WEAK || status == NandStatus.UNCORRECTABLE) {
            collector.refresh(block);
            writer.advance();
        }
        return status == NandStatus.OK || status == NandStatus.WEAK;
    }
}
