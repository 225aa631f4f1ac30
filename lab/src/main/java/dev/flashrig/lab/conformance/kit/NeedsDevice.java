package dev.flashrig.lab.conformance.kit;

/** The plugin asks for something that only a whole device has, so a check without one cannot be made. */
final class NeedsDevice extends RuntimeException {
    private static final long serialVersionUID = 1;

    NeedsDevice() {
        super("it owns a slot or non-volatile memory, which only a whole device has");
    }
}
