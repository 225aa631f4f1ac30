package dev.flashrig.lab.torture.trial;

/** Ends a torture at its first violation. */
final class BrokenPromise extends RuntimeException {
    private static final long serialVersionUID = 1;

    BrokenPromise(String description) {
        super(description);
    }
}
