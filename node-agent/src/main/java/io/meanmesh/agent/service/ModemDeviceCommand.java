package io.meanmesh.agent.service;

import io.meanmesh.console.option.RadioSpec;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** For the package's {@code modem-access}, so that it finds the same device in a config as the agent does. */
@Command(name = "modem-device", hidden = true, description = "Print the radio's serial device, if it has one.")
final class ModemDeviceCommand implements Runnable {
    @Spec
    CommandSpec spec;

    @Mixin
    AgentOptions options;

    @Override
    public void run() {
        String radio = options.radio.text;
        if (radio != null && RadioSpec.parse(radio) instanceof RadioSpec.SerialModem modem) {
            spec.commandLine().getOut().println(modem.device());
        }
    }
}
