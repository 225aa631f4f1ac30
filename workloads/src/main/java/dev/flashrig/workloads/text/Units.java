package dev.flashrig.workloads.text;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.Quantities;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Reads the names of units, and words amounts for messages. */
public final class Units {
    private static final List<String> SIZE_UNITS = List.of("B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB");
    private static final List<String> TIME_UNITS = List.of("ns", "us", "ms", "s");
    private static final int QUOTED_CHARS = 40;

    private Units() {}

    /** A unit of time such as {@code us} or {@code 100ns}. */
    public static long timeNanos(String unit) {
        long nanos = Quantities.nanos(withAmount(unit));
        if (nanos == 0 || nanos > TimeUnit.HOURS.toNanos(1)) {
            throw new InputException("expected a unit of time such as ns, 100ns, us, ms or s");
        }
        return nanos;
    }

    /** A unit of size such as {@code bytes}, {@code sectors} or {@code 4k}. */
    public static long sizeBytes(String unit) {
        long bytes = switch (unit.toLowerCase(Locale.ROOT)) {
            case "byte" -> 1;
            case "sector", "sectors" -> 512;
            default -> Quantities.bytes(withAmount(unit));
        };
        if (bytes == 0 || bytes > 1 << 30) {
            throw new InputException("expected a unit of size such as bytes, sectors or 4k");
        }
        return bytes;
    }

    /** A size to a tenth of its unit, rounded up so that a capacity of that size is enough. */
    public static String size(long bytes) {
        int power = Math.max(0, 63 - Long.numberOfLeadingZeros(bytes)) / 10;
        BigDecimal amount =
                BigDecimal.valueOf(bytes).divide(BigDecimal.valueOf(1L << (10 * power)), 1, RoundingMode.UP);
        return amount.stripTrailingZeros().toPlainString() + " " + SIZE_UNITS.get(power);
    }

    /** A time in the largest unit of which it has at least one, to three decimals. */
    public static String time(long nanos) {
        int power = Math.min(TIME_UNITS.size() - 1, (Long.toString(nanos).length() - 1) / 3);
        BigDecimal amount = BigDecimal.valueOf(nanos, 3 * power).setScale(3, RoundingMode.HALF_UP);
        return amount.stripTrailingZeros().toPlainString() + " " + TIME_UNITS.get(power);
    }

    /** A count with its noun, as in "1 line" and "2 lines". */
    public static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    /** Text from a file, made short and safe for a terminal. */
    public static String quoted(String text) {
        String start = text.length() > QUOTED_CHARS ? text.substring(0, QUOTED_CHARS) + "..." : text;
        return "'" + printable(start) + "'";
    }

    /** Text from a file, without the characters that would steer a terminal. */
    public static String printable(String text) {
        return text.replace('\t', ' ').replaceAll("\\p{C}", "?");
    }

    private static String withAmount(String unit) {
        return !unit.isEmpty() && Character.isLetter(unit.charAt(0)) ? "1" + unit : unit;
    }
}
