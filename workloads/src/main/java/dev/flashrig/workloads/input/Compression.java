package dev.flashrig.workloads.input;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** Recognises gzip, bzip2, xz and zstd by their first bytes. Files of several joined streams are read to the end. */
public final class Compression {
    private static final int BUFFER_BYTES = 1 << 16;
    private static final int XZ_MEMORY_LIMIT_KIB = 256 << 10;

    /** Compressing a recording, which is compressed already, gives two layers. */
    private static final int MAX_LAYERS = 3;

    private Compression() {}

    /** Takes over the stream, and returns its content. */
    public static BufferedInputStream unpack(InputStream raw) throws IOException {
        BufferedInputStream in = new BufferedInputStream(raw, BUFFER_BYTES);
        try {
            for (int layer = 0; layer < MAX_LAYERS; layer++) {
                InputStream unpacked = unpackOnce(in);
                if (unpacked == null) {
                    break;
                }
                in = new BufferedInputStream(unpacked, BUFFER_BYTES);
            }
            return in;
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    /** The first bytes, up to this many, which stay in the stream. */
    public static byte[] peek(BufferedInputStream in, int count) throws IOException {
        in.mark(count);
        byte[] first = in.readNBytes(count);
        in.reset();
        return first;
    }

    private static @Nullable InputStream unpackOnce(BufferedInputStream in) throws IOException {
        String magic = HexFormat.of().formatHex(peek(in, 6));
        if (magic.startsWith("1f8b")) {
            return GzipCompressorInputStream.builder()
                    .setInputStream(in)
                    .setDecompressConcatenated(true)
                    .get();
        }
        if (magic.startsWith("425a683")) {
            return new BZip2CompressorInputStream(in, true);
        }
        if (magic.startsWith("fd377a585a00")) {
            return new XZInputStream(in, XZ_MEMORY_LIMIT_KIB);
        }
        // pzstd starts its files with a skippable frame.
        if (magic.startsWith("28b52ffd") || magic.startsWith("502a4d18")) {
            return new ZstdInputStreamNoFinalizer(in);
        }
        if (magic.startsWith("504b0304")) {
            throw new IOException("it is a zip archive or a spreadsheet; unpack it, or save it as CSV");
        }
        return null;
    }
}
