package dev.flashrig.launcher.cli;

import dev.flashrig.lab.run.Progress;

/** Shows work that goes through phases, with a new bar for each. */
final class PhaseProgress implements Progress, AutoCloseable {
    private final Output output;
    private StepProgress bar = done -> {};
    private String phase = "";

    PhaseProgress(Output output) {
        this.output = output;
    }

    @Override
    public void update(String next, long done, long total) {
        if (!next.equals(phase)) {
            bar.close();
            phase = next;
            bar = output.progress(next, total);
        }
        bar.update(done, total);
    }

    @Override
    public void close() {
        bar.close();
    }
}
