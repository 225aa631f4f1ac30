package dev.flashrig.workloads.recording;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;

/** The names and magic numbers of SQLite's files, from its file-format document. */
final class Sqlite {
    static final String JOURNAL_SUFFIX = "-journal";
    static final String WAL_SUFFIX = "-wal";

    private static final byte[] DATABASE_MAGIC = "SQLite format 3\0".getBytes(StandardCharsets.US_ASCII);
    private static final byte[] JOURNAL_MAGIC = HexFormat.of().parseHex("d9d505f920a163d7");

    private Sqlite() {}

    static boolean startsDatabase(byte[] data, int length) {
        return length >= DATABASE_MAGIC.length && has(data, 0, DATABASE_MAGIC);
    }

    /** A transaction that outgrows SQLite's cache puts further headers in its journal, each at the start of a sector. */
    static boolean isJournalHeader(byte[] data, int offset) {
        return has(data, offset, JOURNAL_MAGIC);
    }

    private static boolean has(byte[] data, int offset, byte[] magic) {
        return Arrays.equals(data, offset, offset + magic.length, magic, 0, magic.length);
    }
}
