package dev.flashrig.workloads;

/** What a record's range holds. Only recordings tell. */
public enum PageKind {
    /** The trace does not say. */
    UNKNOWN,
    /** Pages of an SQLite database file. */
    DATABASE,
    /** The start of a rollback journal. In a longer write only the first sector is the header, and journal data follows. */
    JOURNAL_HEADER,
    /** The rest of a rollback journal. */
    JOURNAL_DATA,
    /** The start of a write-ahead log. In a longer write only the first sector has the header, and frames follow. */
    WAL_HEADER,
    /** The rest of a write-ahead log. */
    WAL,
    /** Any other file. */
    OTHER_FILE
}
