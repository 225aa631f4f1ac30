package dev.flashrig.launcher.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** Writes the shell's completion script. */
@Command(name = "completion", description = "Print the completion script for bash and zsh.")
public final class CompletionCommand extends Subcommand {
    /** Writes the script to the file that the argument names, for the archive. */
    public static void main(String[] args) throws IOException {
        Path file = Path.of(args[0]);
        Files.createDirectories(file.getParent());
        Files.writeString(file, script());
    }

    @Override
    public Integer call() {
        output().line(script());
        return DONE;
    }

    private static String script() {
        CommandLine all = new CommandLine(new RootCommand());
        Commands.byName().forEach(all::addSubcommand);
        return AutoComplete.bash("flashrig", all);
    }
}
