package dev.flashrig.firmware.wbuf;

/** Recognises the first bytes of SQLite's rollback journal and write-ahead log, as its file format describes them. */
final class SqliteHeaders {
    private static final int JOURNAL_MAGIC_HIGH = 0xd9d505f9;
    private static final int JOURNAL_MAGIC_LOW = 0x20a163d7;
    private static final int WAL_MAGIC = 0x377f0682;
    private static final int WAL_VERSION = 3_007_000;
    private static final int JOURNAL_FIELDS_BYTES = 28;
    private static final int PADDING_CHECKED_BYTES = 36;

    private SqliteHeaders() {}

    /** Whether the sector at the offset starts with such a header. */
    static boolean startsAt(byte[] data, int offset) {
        int first = field(data, offset);
        int second = field(data, offset + 4);
        if ((first & ~1) == WAL_MAGIC) {
            return second == WAL_VERSION;
        }
        if (first == JOURNAL_MAGIC_HIGH) {
            return second == JOURNAL_MAGIC_LOW;
        }
        return first == 0 && second == 0 && isUnsyncedJournal(data, offset);
    }

    // SQLite leaves the magic number and the record count zero until the records are synced. That first write is the
    // one worth catching, since the second follows at once.
    private static boolean isUnsyncedJournal(byte[] data, int offset) {
        if (field(data, offset + 8) != 0 || !isSize(field(data, offset + 20)) || !isSize(field(data, offset + 24))) {
            return false;
        }
        for (int at = 0; at < PADDING_CHECKED_BYTES; at++) {
            if (data[offset + JOURNAL_FIELDS_BYTES + at] != 0) {
                return false;
            }
        }
        return true;
    }

    private static boolean isSize(int bytes) {
        return bytes >= 512 && bytes <= 65_536 && Integer.bitCount(bytes) == 1;
    }

    private static int field(byte[] data, int at) {
        return data[at] << 24 | (data[at + 1] & 0xff) << 16 | (data[at + 2] & 0xff) << 8 | (data[at + 3] & 0xff);
    }
}
