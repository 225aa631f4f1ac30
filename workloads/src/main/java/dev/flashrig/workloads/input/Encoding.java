package dev.flashrig.workloads.input;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/** Turns UTF-16 and UTF-32 into UTF-8. Other encodings pass as they are, since only ASCII has meaning in a trace. */
final class Encoding {
    private Encoding() {}

    static InputStream toUtf8(BufferedInputStream in) throws IOException {
        Charset charset = detect(Compression.peek(in, 4));
        if (charset == null) {
            return in;
        }
        return ReaderInputStream.builder()
                .setReader(new InputStreamReader(in, charset))
                .setCharset(StandardCharsets.UTF_8)
                .get();
    }

    private static @Nullable Charset detect(byte[] first) {
        String hex = HexFormat.of().formatHex(first);
        if (hex.equals("fffe0000") || hex.equals("0000feff")) {
            return Charset.forName("UTF-32");
        }
        if (hex.startsWith("fffe") || hex.startsWith("feff")) {
            return StandardCharsets.UTF_16;
        }
        // Without a byte-order mark, every other byte of ASCII text is zero.
        if (first.length == 4 && first[0] != 0 && first[1] == 0 && first[2] != 0 && first[3] == 0) {
            return StandardCharsets.UTF_16LE;
        }
        if (first.length == 4 && first[0] == 0 && first[1] != 0 && first[2] == 0 && first[3] != 0) {
            return StandardCharsets.UTF_16BE;
        }
        return null;
    }
}
