package dev.flashrig.launcher.cli;

import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

/** A progress bar on standard error that leaves nothing behind. */
final class TerminalProgress implements StepProgress {
    // A fixed width spares the native library that would ask the terminal.
    private static final int COLUMNS = 79;
    private static final int REDRAW_MILLIS = 250;

    private final ProgressBar bar;

    TerminalProgress(String task, long total) {
        bar = new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(total)
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(REDRAW_MILLIS)
                .setConsumer(new ConsoleProgressBarConsumer(System.err, COLUMNS) {
                    @Override
                    public void close() {
                        System.err.print("\r" + " ".repeat(COLUMNS) + "\r");
                        System.err.flush();
                    }
                })
                .build();
    }

    @Override
    public void accept(long done) {
        bar.stepTo(done);
    }

    @Override
    public void update(long done, long total) {
        bar.maxHint(total).stepTo(done);
    }

    @Override
    public void close() {
        bar.close();
    }
}
