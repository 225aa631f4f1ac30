package dev.flashrig.host.cache.dram;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Settings;

/** The temperature of a DIMM's chips or of its AMB, which the power of both raises: equations 1 to 3 of the paper. */
final class Heat {
    private final double ambientCelsius;
    private final double celsiusPerChipWatt;
    private final double celsiusPerAmbWatt;
    private final double tauNanos;
    private double celsius;
    private double peakCelsius;

    private Heat(Settings settings, Option<Double> fromChips, Option<Double> fromAmb, Option<Long> tau) {
        ambientCelsius = settings.get(DramOptions.AMBIENT);
        celsiusPerChipWatt = settings.get(fromChips);
        celsiusPerAmbWatt = settings.get(fromAmb);
        tauNanos = Math.max(1, settings.get(tau).doubleValue());
    }

    static Heat ofChips(Settings settings) {
        return new Heat(settings, DramOptions.PSI_DRAM, DramOptions.PSI_AMB_DRAM, DramOptions.TAU_DRAM);
    }

    static Heat ofAmb(Settings settings) {
        return new Heat(settings, DramOptions.PSI_DRAM_AMB, DramOptions.PSI_AMB, DramOptions.TAU_AMB);
    }

    /** Starts from the temperature that this power would keep. */
    void startAt(double chipWatts, double ambWatts) {
        celsius = steadyCelsius(chipWatts, ambWatts);
        peakCelsius = celsius;
    }

    double steadyCelsius(double chipWatts, double ambWatts) {
        return ambientCelsius + chipWatts * celsiusPerChipWatt + ambWatts * celsiusPerAmbWatt;
    }

    /** The temperature after drawing this power for this long since the last step. */
    double celsiusAfter(long nanos, double chipWatts, double ambWatts) {
        // StrictMath gives the same bits on every machine.
        return celsius - (steadyCelsius(chipWatts, ambWatts) - celsius) * StrictMath.expm1((double) -nanos / tauNanos);
    }

    void step(long nanos, double chipWatts, double ambWatts) {
        celsius = celsiusAfter(nanos, chipWatts, ambWatts);
        peakCelsius = Math.max(peakCelsius, celsius);
    }

    /** The highest temperature at any step so far. */
    double peakCelsius() {
        return peakCelsius;
    }
}
