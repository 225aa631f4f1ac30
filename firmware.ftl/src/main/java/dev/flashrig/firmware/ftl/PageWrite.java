package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.layer.Status;
import org.jspecify.annotations.Nullable;

/**
 * One page on its way to flash. The {@link Writer} seals it once it has a PPN, which it may do again if the program
 * fails, and then either applies and finishes it or just finishes it with an error.
 */
abstract class PageWrite implements NandCommand.Listener {
    final Core core;
    final NandCommand command = new NandCommand(this);
    final Spare spare = new Spare(command);
    int stream;
    long queuedAtNanos;
    long waitedForRoomNanos;

    // The writer's list of programs in flight, in the order of their sequence numbers.
    long sequence;

    @Nullable
    PageWrite older;

    @Nullable
    PageWrite younger;

    PageWrite(Core core) {
        this.core = core;
    }

    /** Leaves out what need no longer be written, and says whether anything is left. */
    boolean isStillNeeded() {
        return true;
    }

    /** Fixes the content: sets up the command and starts the spare area. No later write can overtake it from here on. */
    abstract void seal(int ppn);

    /** The page is on flash: points the map at it. This must start no other write. */
    abstract void apply(int ppn);

    /** Tells whoever waits. */
    abstract void finish(Status status);

    @Override
    public final void completed(NandCommand ended) {
        core.writer.programEnded(this);
    }
}
