package dev.flashrig.workloads.parse;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The cells of the current line, as ranges of the reader's buffer. */
final class Cells {
    private byte[] bytes = {};
    private int[] starts = new int[16];
    private int[] ends = new int[16];
    private int size;

    void split(byte[] line, int start, int end, Separator separator) {
        bytes = line;
        size = 0;
        if (separator == Separator.BLANKS) {
            splitAtBlanks(start, end);
        } else {
            splitAt(separator.symbol, start, end);
        }
        dropEmptyTail();
    }

    /** Keeps the cells that the order names, in that order; -1 stands for an empty one. */
    void arrange(int[] order) {
        int found = size;
        for (int cell : order) {
            boolean present = cell >= 0 && cell < found;
            add(present ? starts[cell] : 0, present ? ends[cell] : 0);
        }
        System.arraycopy(starts, found, starts, 0, order.length);
        System.arraycopy(ends, found, ends, 0, order.length);
        size = order.length;
        dropEmptyTail();
    }

    int size() {
        return size;
    }

    byte[] bytes() {
        return bytes;
    }

    int start(int cell) {
        return cell >= 0 && cell < size ? starts[cell] : 0;
    }

    int end(int cell) {
        return cell >= 0 && cell < size ? ends[cell] : 0;
    }

    String text(int cell) {
        return new String(bytes, start(cell), end(cell) - start(cell), StandardCharsets.UTF_8);
    }

    List<String> texts() {
        return IntStream.range(0, size).mapToObj(this::text).toList();
    }

    private void splitAtBlanks(int start, int end) {
        int at = start;
        while (at < end) {
            if (isBlank(bytes[at])) {
                at++;
                continue;
            }
            int first = at;
            at = afterQuotes(at, end);
            while (at < end && !isBlank(bytes[at])) {
                at++;
            }
            addTrimmed(first, at);
        }
    }

    private void splitAt(byte symbol, int start, int end) {
        for (int at = start; at < end; at++) {
            while (at < end && bytes[at] == ' ') {
                at++;
            }
            int first = at;
            at = afterQuotes(at, end);
            while (at < end && bytes[at] != symbol) {
                at++;
            }
            addTrimmed(first, at);
        }
    }

    /** Passes over a quoted text that starts here. A quote that is never closed is an ordinary character. */
    private int afterQuotes(int start, int end) {
        int at = start;
        for (int i = start + 1; at < end && bytes[at] == '"' && i < end; i++) {
            if (bytes[i] == '"') {
                at = ++i;
            }
        }
        return at;
    }

    private void addTrimmed(int start, int end) {
        int first = start;
        int last = end;
        while (first < last) {
            if (isBlank(bytes[last - 1])) {
                last--;
            } else if (isBlank(bytes[first])) {
                first++;
            } else if (bytes[first] == '"' && last - first >= 2 && bytes[last - 1] == '"') {
                first++;
                last--;
            } else {
                break;
            }
        }
        add(first, last);
    }

    private void add(int start, int end) {
        if (size == starts.length) {
            starts = Arrays.copyOf(starts, 2 * size);
            ends = Arrays.copyOf(ends, 2 * size);
        }
        starts[size] = start;
        ends[size++] = end;
    }

    private void dropEmptyTail() {
        while (size > 0 && starts[size - 1] == ends[size - 1]) {
            size--;
        }
    }

    private static boolean isBlank(byte b) {
        return b == ' ' || b == '\t';
    }
}
