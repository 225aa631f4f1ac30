package dev.flashrig.firmware.wbuf.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flashrig.firmware.api.hardware.Geometry;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PageCodecTest {
    private static final int ALL_BASES = (1 << Window.BASES) - 1;

    private static void fillBases(Window window, SplittableRandom random) {
        int symbols = 1 << random.nextInt(9);
        for (int at = 0; at < window.offset(Window.TARGET); at++) {
            window.bytes()[at] = (byte) random.nextInt(symbols);
        }
    }

    /** Builds the target from runs, noise and pieces of anything before it. */
    private static void spliceTarget(Window window, SplittableRandom random) {
        byte[] bytes = window.bytes();
        int longest = 1 << random.nextInt(1, 12);
        for (int at = window.offset(Window.TARGET); at < bytes.length; ) {
            int kind = random.nextInt(4);
            int distance = kind == 0 ? 1 : kind == 1 ? window.offset(Window.TARGET) : 1 + random.nextInt(at);
            for (int end = Math.min(bytes.length, at + 1 + random.nextInt(longest)); at < end; at++) {
                bytes[at] = kind == 3 && end % 2 == 0 ? (byte) random.nextInt(256) : bytes[at - distance];
            }
        }
    }

    private static byte[] target(Window window) {
        return Arrays.copyOfRange(window.bytes(), window.offset(Window.TARGET), window.bytes().length);
    }

    @ParameterizedTest
    @ValueSource(ints = {512, 1536, 8192})
    void decodesFromTheSlotsItNamesEvenWhenTheOwnCopyIsPartlyRewritten(int pageBytes) {
        SplittableRandom random = new SplittableRandom(pageBytes);
        PageCodec codec = new PageCodec(pageBytes);
        byte[] code = new byte[2 * pageBytes];
        for (int trial = 0; trial < 400; trial++) {
            Window window = new Window(pageBytes);
            fillBases(window, random);
            spliceTarget(window, random);
            byte[] page = target(window);
            int offered = random.nextInt(ALL_BASES + 1);
            int length = codec.encode(window, offered, code);
            int used = codec.usedSlots();
            assertThat(used & ~offered).isZero();
            for (int slot = 0; slot <= Window.TARGET; slot++) {
                if (!Window.has(used, slot)) {
                    Arrays.fill(window.bytes(), window.offset(slot), window.offset(slot + 1), (byte) 0x77);
                }
            }
            codec.decode(window, code, length);
            assertThat(target(window)).isEqualTo(page);
            for (int at = 0; at < pageBytes; at += Geometry.SECTOR_BYTES * random.nextInt(1, 3)) {
                System.arraycopy(page, at, window.bytes(), window.offset(PageCodec.OWN) + at, Geometry.SECTOR_BYTES);
            }
            Arrays.fill(window.bytes(), window.offset(Window.TARGET), window.bytes().length, (byte) 0x77);
            codec.decode(window, code, length);
            assertThat(target(window)).isEqualTo(page);
        }
    }

    @Test
    void codesAShiftedCopyWithOneChangeInAFewBytes() {
        Window window = new Window(8192);
        new SplittableRandom(1).nextBytes(window.bytes());
        System.arraycopy(window.bytes(), window.offset(1), window.bytes(), window.offset(Window.TARGET) + 4, 8188);
        window.bytes()[window.offset(Window.TARGET) + 5000] ^= 1;
        PageCodec codec = new PageCodec(8192);
        assertThat(codec.encode(window, ALL_BASES, new byte[8192])).isLessThan(20);
        assertThat(codec.usedSlots()).isEqualTo(1 << 1);
    }
}
