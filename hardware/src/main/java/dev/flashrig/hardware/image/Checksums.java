package dev.flashrig.hardware.image;

import java.util.zip.CRC32C;

/** CRC32C without allocation, for one thread. */
final class Checksums {
    private final CRC32C crc = new CRC32C();

    int of(byte[] bytes, int offset, int lengthBytes) {
        crc.reset();
        crc.update(bytes, offset, lengthBytes);
        return (int) crc.getValue();
    }
}
