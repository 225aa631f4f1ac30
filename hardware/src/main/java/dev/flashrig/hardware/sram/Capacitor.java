package dev.flashrig.hardware.sram;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Quantities;
import dev.flashrig.firmware.api.Settings;
import java.util.List;
import java.util.Map;

/**
 * The capacitor that copies the SRAM to flash when the power fails, with the figures of table 1 in Son et al., the
 * write buffer paper.
 */
public final class Capacitor {
    private static final String AUTO = "auto";
    private static final Option<Double> CAPACITANCE = Option.of(
            "power.capacitance",
            AUTO,
            Capacitor::parseMicrofarads,
            "Microfarads that save the SRAM at a power cut; auto: as many as it needs");

    public static final List<Option<?>> OPTIONS = List.of(CAPACITANCE);

    /** One program saves a page of 2 KiB, and tags in its spare area. */
    private static final int BYTES_PER_PROGRAM = 2048 + 64;

    private static final double PROGRAM_MICROJOULES = 220 * 0.035 * 3.0;
    private static final double CHARGED_VOLTS = 3.3;
    private static final double LOWEST_VOLTS = 2.7;

    /** Infinite if the capacitor is sized to fit. */
    private final double microfarads;

    public Capacitor(Settings settings) {
        microfarads = settings.get(CAPACITANCE);
    }

    public boolean canSave(long sramBytes) {
        return requiredMicrofarads(sramBytes) <= microfarads;
    }

    public void report(long sramBytes, Map<String, Object> statistics) {
        double required = requiredMicrofarads(sramBytes);
        statistics.put("power.sram_bytes", sramBytes);
        statistics.put("power.dump_programs", programs(sramBytes));
        statistics.put("power.dump_energy_uj", programs(sramBytes) * PROGRAM_MICROJOULES);
        statistics.put("power.required_capacitance_uf", required);
        statistics.put("power.capacitance_uf", Double.isInfinite(microfarads) ? required : microfarads);
    }

    private static long programs(long sramBytes) {
        return (sramBytes + BYTES_PER_PROGRAM - 1) / BYTES_PER_PROGRAM;
    }

    private static double requiredMicrofarads(long sramBytes) {
        return 2
                * programs(sramBytes)
                * PROGRAM_MICROJOULES
                / (CHARGED_VOLTS * CHARGED_VOLTS - LOWEST_VOLTS * LOWEST_VOLTS);
    }

    private static double parseMicrofarads(String text) {
        if (text.equalsIgnoreCase(AUTO)) {
            return Double.POSITIVE_INFINITY;
        }
        String expected = "expected auto or microfarads, such as 411 or 411uF";
        double value;
        try {
            value = Quantities.number(text.replaceFirst("[uUµμ][fF]$", ""));
        } catch (InputException e) {
            throw new InputException(expected, e);
        }
        if (value < 0 || text.endsWith("%")) {
            throw new InputException(expected);
        }
        return value;
    }
}
