package dev.flashrig.launcher.cli;

import picocli.CommandLine.Command;

/** Groups the commands for authors and users of plugins. */
@Command(
        name = "plugin",
        description = "Write, check, package and list plugins.",
        subcommands = {
            PluginNewCommand.class,
            PluginCheckCommand.class,
            PluginBuildCommand.class,
            PluginListCommand.class,
            PluginOptionsCommand.class,
            PluginClassPathCommand.class
        })
final class PluginCommand {}
