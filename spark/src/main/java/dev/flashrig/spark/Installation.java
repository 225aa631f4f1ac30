package dev.flashrig.spark;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** An unpacked flashrig, with its {@code bin}, {@code bundles} and {@code lib}. */
record Installation(Path home) {
    static final List<String> FOLDERS = List.of("bin", "bundles", "lib");

    /** How a command ended. */
    record Ended(int status, String out, String err) {}

    boolean exists() {
        return FOLDERS.stream().allMatch(folder -> Files.isDirectory(home.resolve(folder)));
    }

    /** Runs a command to its end, or until this thread is interrupted. */
    Ended run(List<String> arguments) throws IOException, InterruptedException {
        // An archive does not keep the script's permission to execute.
        List<String> command =
                new ArrayList<>(List.of("sh", home.resolve("bin/flashrig").toString()));
        command.addAll(arguments);
        Path out = Files.createTempFile("flashrig-", ".out");
        Path err = Files.createTempFile("flashrig-", ".err");
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectOutput(out.toFile()).redirectError(err.toFile());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        try {
            return new Ended(await(builder.start()), text(out), text(err));
        } finally {
            Files.delete(out);
            Files.delete(err);
        }
    }

    private static int await(Process process) throws InterruptedException {
        Thread stopper = new Thread(process::destroy);
        Runtime.getRuntime().addShutdownHook(stopper);
        try {
            return process.waitFor();
        } finally {
            process.destroy();
            Runtime.getRuntime().removeShutdownHook(stopper);
        }
    }

    private static String text(Path file) throws IOException {
        return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
    }
}
