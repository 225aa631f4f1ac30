package dev.flashrig.spark;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkFiles;

/**
 * One point of a sweep, as an executor gets it.
 *
 * @param shipped the place in the {@link Shipment} of each argument that is a file there
 */
record Task(List<String> arguments, Map<String, String> shipped) implements Serializable {
    private static final int STORE_VERSION = 1;

    /** Makes the run, and returns its entry for the result store. A run that fails is an entry too. */
    String run() throws IOException, InterruptedException {
        Path home = Path.of(SparkFiles.get(Shipment.NAME)).toAbsolutePath();
        Installation.Ended ended = new Installation(home)
                .run(arguments.stream()
                        .map(word -> shipped.containsKey(word)
                                ? home.resolve(shipped.get(word)).toString()
                                : word)
                        .toList());
        ObjectMapper json = new ObjectMapper();
        ObjectNode entry = json.createObjectNode().put("version", STORE_VERSION);
        // Status 1 with a result is a failed verification, which the statistics tell of.
        if (ended.status() <= 1 && ended.out().startsWith("{")) {
            entry.set("statistics", json.readTree(ended.out()));
        } else {
            entry.put(
                    "error",
                    ended.err()
                            .lines()
                            .filter(line -> line.startsWith("flashrig: "))
                            .findFirst()
                            .map(line -> line.substring("flashrig: ".length()))
                            .orElse("the run ended with status " + ended.status() + " "
                                    + ended.err().lines().findFirst().orElse("")));
        }
        return entry + "\n";
    }
}
