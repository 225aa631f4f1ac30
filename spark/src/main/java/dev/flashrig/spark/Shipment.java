package dev.flashrig.spark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** The archive that every executor gets: flashrig itself, and the user's traces, plugins and device files. */
final class Shipment {
    /** The folder that Spark unpacks it to. */
    static final String NAME = "flashrig";

    private final Map<String, String> entries = new LinkedHashMap<>();

    /** Adds a file, and returns its place in the archive. It keeps its name, which a Java source needs. */
    String add(String file) {
        return entries.computeIfAbsent(
                file, unused -> "files/" + entries.size() + "/" + Path.of(file).getFileName());
    }

    void write(Installation flashrig, Path archive) throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive))) {
            zip.setLevel(Deflater.BEST_SPEED);
            for (String folder : Installation.FOLDERS) {
                try (Stream<Path> files = Files.list(flashrig.home().resolve(folder))) {
                    for (Path file : files.filter(Files::isRegularFile).toList()) {
                        copy(file, folder + "/" + file.getFileName(), zip);
                    }
                }
            }
            for (Map.Entry<String, String> entry : entries.entrySet()) {
                copy(Path.of(entry.getKey()), entry.getValue(), zip);
            }
        }
    }

    private static void copy(Path file, String name, ZipOutputStream zip) throws IOException {
        zip.putNextEntry(new ZipEntry(name));
        Files.copy(file, zip);
    }
}
