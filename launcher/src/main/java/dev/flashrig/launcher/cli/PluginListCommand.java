package dev.flashrig.launcher.cli;

import dev.flashrig.controller.Devices;
import dev.flashrig.controller.PluginInfo;
import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.workloads.FormatInfo;
import dev.flashrig.workloads.Workloads;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "list", description = "Show every plugin with its options and its bundle.")
final class PluginListCommand extends Subcommand {
    @Parameters(arity = "0..1", paramLabel = "WHICH", description = "Only this kind, slot or name.")
    @Nullable
    String which;

    @Mixin
    PluginOptions plugins;

    @Override
    public Integer call() {
        plugins.install(session());
        List<PluginInfo> all = Stream.concat(
                        service(Devices.class).plugins().stream(),
                        service(Workloads.class).formats().stream().map(PluginListCommand::asPlugin))
                .toList();
        List<PluginInfo> shown = all.stream().filter(this::isAskedFor).toList();
        if (shown.isEmpty()) {
            throw new InputException("no kind, slot or plugin is called '" + which + "'; the kinds are "
                    + all.stream().map(PluginInfo::kind).distinct().collect(Collectors.joining(", ")));
        }
        Output output = output();
        output.result(shown.stream().map(PluginListCommand::asJson).toList(), () -> print(shown, output));
        return DONE;
    }

    private boolean isAskedFor(PluginInfo plugin) {
        return which == null
                || which.equalsIgnoreCase(plugin.kind())
                || which.equalsIgnoreCase(plugin.name())
                || plugin.slots().stream().anyMatch(which::equalsIgnoreCase);
    }

    private static PluginInfo asPlugin(FormatInfo format) {
        return new PluginInfo(
                "format",
                format.name(),
                format.description(),
                List.of(),
                List.of(),
                Set.of(),
                format.bundle(),
                format.bundleVersion(),
                format.bundleId());
    }

    private static Map<String, Object> asJson(PluginInfo plugin) {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("kind", plugin.kind());
        json.put("name", plugin.name());
        json.put("description", plugin.description());
        json.put("slots", plugin.slots());
        json.put("needs", needs(plugin));
        json.put("bundle", plugin.bundle());
        json.put("bundle_version", plugin.bundleVersion());
        json.put(
                "options",
                plugin.options().stream().map(PluginOptionsCommand::asJson).toList());
        return json;
    }

    private static List<String> needs(PluginInfo plugin) {
        return plugin.needs().stream()
                .map(need -> need.name().toLowerCase(Locale.ROOT))
                .sorted()
                .toList();
    }

    private static void print(List<PluginInfo> plugins, Output output) {
        Map<String, List<PluginInfo>> byKind = plugins.stream()
                .collect(Collectors.groupingBy(PluginInfo::kind, LinkedHashMap::new, Collectors.toList()));
        byKind.forEach((kind, ofKind) -> {
            List<String> slots = ofKind.get(0).slots();
            output.line(kind + (slots.isEmpty() ? "" : ", for " + String.join(", ", slots)));
            for (PluginInfo plugin : ofKind) {
                String needs = plugin.needs().isEmpty() ? "" : "; needs " + String.join(", ", needs(plugin));
                output.line(
                        "  " + plugin.name() + "  (" + plugin.bundle() + " " + plugin.bundleVersion() + needs + ")");
                output.line("      " + plugin.description());
                for (Option<?> option : plugin.options()) {
                    output.line("      " + option.key() + "=" + option.defaultText() + "  " + option.description());
                }
            }
            output.line("");
        });
    }
}
