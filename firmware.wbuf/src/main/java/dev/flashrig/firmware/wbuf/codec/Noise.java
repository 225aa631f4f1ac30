package dev.flashrig.firmware.wbuf.codec;

import dev.flashrig.firmware.api.hardware.Geometry;
import java.util.Arrays;

/** A quick guess at whether bytes are random, as compressed or encrypted data is. */
public final class Noise {
    private static final int SAMPLES = Geometry.SECTOR_BYTES;

    // Random samples have 511 equal pairs on average, give or take 23.
    private static final int MOST_PAIRS = 700;

    private final int[] counts = new int[256];

    /** Looks at a sample from all over the sectors. */
    public boolean fills(byte[] data, int offset, int lengthSectors) {
        Arrays.fill(counts, 0);
        int pairs = 0;
        for (int sample = 0; sample < SAMPLES; sample++) {
            // The offset within each stretch varies, so that a field of a regular record is not met every time.
            pairs += counts[data[offset + sample * lengthSectors + sample % lengthSectors] & 0xff]++;
        }
        return pairs <= MOST_PAIRS;
    }
}
