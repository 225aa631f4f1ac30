package dev.flashrig.workloads.strace;

import dev.flashrig.workloads.recording.RecordingWriter;
import dev.flashrig.workloads.text.Units;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The traced program's files by path, and what becomes of them in the recording. A file enters it with its first write,
 * under its own name and a number for its folder, so no path is kept.
 */
final class FileTree {
    private static final Pattern NOT_STORAGE = Pattern.compile("/(?:dev|proc|sys)/|/memfd:");

    /** A file or a folder. */
    static final class Node {
        private String path;
        private int number = -1;
        private boolean unlinked;
        private boolean mapped;
        long sizeBytes;

        private Node(String path) {
            this.path = path;
        }

        String path() {
            return path;
        }

        private boolean isRecorded() {
            return number >= 0 && !unlinked;
        }
    }

    private final RecordingWriter recording;
    private final NavigableMap<String, Node> nodes = new TreeMap<>();
    private final Map<String, String> realFolders = new HashMap<>();
    private final Map<String, Integer> folderNumbers = new HashMap<>();
    private long files;
    private long writes;
    private long writtenBytes;
    private long unknownBytes;
    private long syncs;
    private long mappedFiles;

    FileTree(RecordingWriter recording) {
        this.recording = recording;
    }

    /** Joins a path to a folder, and follows the symbolic links that {@link #learn} has shown. */
    String resolve(String folder, String path) {
        String joined = join(folder, path);
        int slash = joined.lastIndexOf('/');
        return realFolders.getOrDefault(joined.substring(0, slash), joined.substring(0, slash))
                + joined.substring(slash);
    }

    /** Notes that opening this path gave a file whose real path is known. */
    void learn(String folder, String path, String realPath) {
        String joined = join(folder, path);
        int slash = joined.lastIndexOf('/');
        String name = joined.substring(slash);
        if (realPath.endsWith(name) && !realPath.equals(joined)) {
            realFolders.put(joined.substring(0, slash), realPath.substring(0, realPath.length() - name.length()));
        }
    }

    /** The file at a resolved path, or null for what is not storage: pipes, sockets, devices and deleted files. */
    @Nullable
    Node at(String path) {
        boolean storage = path.startsWith("/")
                && !Call.isDeleted(path)
                && (!NOT_STORAGE.matcher(path).lookingAt() || path.startsWith("/dev/shm/"));
        return storage ? nodes.computeIfAbsent(path, Node::new) : null;
    }

    void write(Node node, long offsetBytes, long lengthBytes, byte[] known) throws IOException {
        if (node.unlinked || lengthBytes == 0) {
            return;
        }
        if (node.number < 0) {
            node.number = recording.file(name(node.path));
            files++;
        }
        recording.write(node.number, offsetBytes, lengthBytes, known);
        node.sizeBytes = Math.max(node.sizeBytes, offsetBytes + lengthBytes);
        writes++;
        writtenBytes += lengthBytes;
        unknownBytes += Math.max(0, lengthBytes - known.length);
    }

    void sync(Node node) throws IOException {
        if (node.isRecorded()) {
            recording.sync(node.number);
            syncs++;
        }
    }

    void syncAll() throws IOException {
        recording.syncAll();
        syncs++;
    }

    void truncate(Node node, long sizeBytes) throws IOException {
        if (node.isRecorded() && sizeBytes < node.sizeBytes) {
            recording.truncate(node.number, sizeBytes);
        }
        node.sizeBytes = sizeBytes;
    }

    /** Notes a shared, writable mapping. SQLite's WAL index is one, but it is never meant to reach the device. */
    void map(Node node) {
        if (!node.mapped && !node.unlinked && !node.path.endsWith("-shm")) {
            node.mapped = true;
            mappedFiles++;
        }
    }

    void unlink(String path) throws IOException {
        Node node = nodes.remove(path);
        if (node != null) {
            if (node.isRecorded()) {
                recording.unlink(node.number);
            }
            node.unlinked = true;
        }
    }

    /** Moves a file, or a folder with all that is in it. */
    void rename(String from, String to, boolean exchange) throws IOException {
        if (from.equals(to)) {
            return;
        }
        List<Node> moved = detach(from);
        if (exchange) {
            attach(detach(to), to, from);
        } else {
            unlink(to);
        }
        attach(moved, from, to);
    }

    boolean isEmpty() {
        return writes == 0;
    }

    Map<String, Object> facts() {
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("files", files);
        facts.put("writes", writes);
        facts.put("write_bytes", writtenBytes);
        facts.put("syncs", syncs);
        return facts;
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (unknownBytes > 0) {
            warnings.add("strace did not show " + Units.size(unknownBytes) + " of the " + Units.size(writtenBytes)
                    + " written: they were past its -s limit, or the kernel copied them");
        }
        if (mappedFiles > 0) {
            warnings.add("the program mapped " + Units.count(mappedFiles, "file")
                    + " for writing; writes through memory are not recorded");
        }
        return warnings;
    }

    private List<Node> detach(String path) {
        // '0' follows '/', so this range is everything in the folder.
        List<Node> found = new ArrayList<>(nodes.subMap(path + "/", path + "0").values());
        Optional.ofNullable(nodes.get(path)).ifPresent(found::add);
        found.forEach(node -> nodes.remove(node.path));
        return found;
    }

    private void attach(List<Node> moved, String from, String to) throws IOException {
        for (Node node : moved) {
            node.path = to + node.path.substring(from.length());
            nodes.put(node.path, node);
            if (node.isRecorded()) {
                recording.rename(node.number, name(node.path));
            }
        }
    }

    private String name(String path) {
        int slash = path.lastIndexOf('/');
        folderNumbers.putIfAbsent(path.substring(0, slash), folderNumbers.size());
        return folderNumbers.get(path.substring(0, slash)) + path.substring(slash);
    }

    private static String join(String folder, String path) {
        Deque<String> parts = new ArrayDeque<>();
        for (String part : (path.startsWith("/") ? path : folder + "/" + path).split("/", -1)) {
            if (part.equals("..")) {
                parts.pollLast();
            } else if (!part.isEmpty() && !part.equals(".")) {
                parts.addLast(part);
            }
        }
        return "/" + String.join("/", parts);
    }
}
