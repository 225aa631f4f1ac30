package dev.flashrig.firmware.wbuf.codec;

import dev.flashrig.firmware.api.layer.Payload;
import java.util.Arrays;

/**
 * An adaptive binary range coder that runs in either direction. Each method takes the value to write, which is ignored
 * when reading, and returns the value written or read; so a format is described once and cannot disagree with itself.
 */
final class RangeCoder {
    private static final int PRECISION = 12;
    private static final int EVEN = 1 << (PRECISION - 1);
    private static final int LENGTH_BITS = 5;

    /** The contexts that {@link #number} uses. */
    static final int NUMBER_CONTEXTS = 1 << LENGTH_BITS;

    // Codes are short, so a context learns fast at first: it moves by 1/3, then 1/4, and so on down to this.
    private static final int FIRST_DIVISOR = 3;
    private static final int LAST_DIVISOR = 48;

    private final int[] chancesOfOne;
    private final int[] divisors;
    private byte[] code = Payload.NONE;
    private boolean reading;
    private int position;
    private int limit;
    private long low;
    private long high;
    private long point;

    RangeCoder(int contexts) {
        chancesOfOne = new int[contexts];
        divisors = new int[contexts];
    }

    /** Starts a code. Bytes past the end of the array are counted and dropped. */
    void startWriting(byte[] target) {
        start(target, target.length, false);
    }

    void startReading(byte[] source, int lengthBytes) {
        start(source, lengthBytes, true);
        for (int count = 0; count < Integer.BYTES; count++) {
            point = point << 8 | nextByte();
        }
    }

    private void start(byte[] bytes, int lengthBytes, boolean reads) {
        code = bytes;
        limit = lengthBytes;
        reading = reads;
        position = 0;
        low = 0;
        high = 0xffff_ffffL;
        point = 0;
        Arrays.fill(chancesOfOne, EVEN << 4);
        Arrays.fill(divisors, FIRST_DIVISOR);
    }

    /** Ends the code and returns its length. One byte is enough, because the reader pads with zeros. */
    int finish() {
        putByte((int) (low >>> 24) + 1);
        return position;
    }

    int bit(int context, int value) {
        int chance = chancesOfOne[context];
        int bit = narrow(Math.max(1, chance >> 4), value);
        int divisor = divisors[context];
        chancesOfOne[context] = chance + (bit * 0xffff - chance) / divisor;
        divisors[context] = Math.min(divisor + 1, LAST_DIVISOR);
        return bit;
    }

    /** A value of so many bits, with two to that power of contexts. */
    int symbol(int firstContext, int bits, int value) {
        int node = 1;
        for (int shift = bits - 1; shift >= 0; shift--) {
            node = node << 1 | bit(firstContext + node, value >> shift & 1);
        }
        return node - (1 << bits);
    }

    /** A value of so many bits, all equally likely. */
    int plain(int bits, int value) {
        int result = 0;
        for (int shift = bits - 1; shift >= 0; shift--) {
            result = result << 1 | narrow(EVEN, value >> shift & 1);
        }
        return result;
    }

    /** A value that is not negative, whose magnitude is learnt. */
    int number(int firstContext, int value) {
        int bits = symbol(firstContext, LENGTH_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(value));
        return bits == 0 ? 0 : 1 << (bits - 1) | plain(bits - 1, value);
    }

    private int narrow(int chanceOfOne, int value) {
        long middle = low + (((high - low) * chanceOfOne) >>> PRECISION);
        int bit = reading ? (point <= middle ? 1 : 0) : value;
        if (bit == 1) {
            high = middle;
        } else {
            low = middle + 1;
        }
        while ((low ^ high) >>> 24 == 0) {
            if (reading) {
                point = (point << 8 & 0xffff_ffffL) | nextByte();
            } else {
                putByte((int) (low >>> 24));
            }
            low = low << 8 & 0xffff_ffffL;
            high = (high << 8 & 0xffff_ffffL) | 0xff;
        }
        return bit;
    }

    private void putByte(int value) {
        if (position < limit) {
            code[position] = (byte) value;
        }
        position++;
    }

    private int nextByte() {
        return position < limit ? code[position++] & 0xff : 0;
    }
}
