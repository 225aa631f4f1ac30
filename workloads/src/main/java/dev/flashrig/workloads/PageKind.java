package dev.flashrig.workloads;

/** What a record's range holds. Only recordings tell. */
public enum PageKind {
    /** The trace does not say. */
    UNKNOWN,
    /** Pages of an SQLite database file. */
    DATABASE,
    /** The first block of a rollback journal. */
    JOURNAL_HEADER,
    /** The rest of a rollback journal. */
    JOURNAL_DATA,
    /** The first block of a write-ahead log. */
    WAL_HEADER,
    /** The rest of a write-ahead log. */
    WAL,
    /** Any other file. */
    OTHER_FILE
}
