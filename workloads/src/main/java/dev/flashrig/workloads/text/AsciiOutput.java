package dev.flashrig.workloads.text;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;

/** Writes short lines of words and numbers without allocating. The stream only ever gets whole lines. */
public final class AsciiOutput implements Closeable {
    private static final int FULL_BYTES = 1 << 16;
    private static final int MAX_LINE_BYTES = 1 << 13;

    private final OutputStream stream;
    private final byte[] buffer = new byte[FULL_BYTES + MAX_LINE_BYTES];
    private int length;

    public AsciiOutput(OutputStream stream) {
        this.stream = stream;
    }

    public AsciiOutput text(String text) {
        for (int i = 0; i < text.length(); i++) {
            buffer[length++] = (byte) text.charAt(i);
        }
        return this;
    }

    public AsciiOutput number(long value) {
        int digits = 1;
        for (long rest = value; rest >= 10; rest /= 10) {
            digits++;
        }
        long rest = value;
        for (int i = length + digits - 1; i >= length; i--) {
            buffer[i] = (byte) ('0' + rest % 10);
            rest /= 10;
        }
        length += digits;
        return this;
    }

    public void endLine() throws IOException {
        buffer[length++] = '\n';
        if (length >= FULL_BYTES) {
            flush();
        }
    }

    public void flush() throws IOException {
        int pending = length;
        length = 0;
        stream.write(buffer, 0, pending);
        stream.flush();
    }

    @Override
    public void close() throws IOException {
        try (stream) {
            flush();
        }
    }
}
