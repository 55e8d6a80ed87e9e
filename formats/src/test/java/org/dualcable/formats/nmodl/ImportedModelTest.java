package org.dualcable.formats.nmodl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.dualcable.ad.Plain;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.MechanismCheck;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.SensitivityCheck;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Traces;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImportedModelTest {
  @ParameterizedTest
  @EnumSource(Backend.class)
  void importedHodgkinHuxleyEqualsTheBuiltInOne(Backend backend) {
    RunSettings settings = RunSettings.of(6, 0.025).withBackend(backend);
    Traces imported =
        Simulator.run(spiking(Setup.of(Fixtures.named("squid").mechanism())), settings);
    Traces builtIn = Simulator.run(spiking(Setup.of("hh")), settings);
    assertThat(Arrays.stream(builtIn.values("v")).max().orElseThrow()).isGreaterThan(20);
    assertThat(imported.values("v")).containsExactly(builtIn.values("v"), within(1e-8));
    assertThat(imported.sensitivities("v", "gna"))
        .containsExactly(builtIn.sensitivities("v", "gna"), within(1e-5));
  }

  @Test
  void oneFileReadingAConcentrationGivesAnotherTheNernstPotential(@TempDir Path folder)
      throws IOException {
    Setup sensor =
        Setup.of(
            Fixtures.written(
                    folder,
                    "NEURON { SUFFIX sensor USEION k READ ko NONSPECIFIC_CURRENT i }\nBREAKPOINT { i = 1e-9 * ko }")
                .mechanism());
    Cell channel = Cell.of(Section.of("soma", 20, 20)).paint(Cell.ALL, imported("squid"));
    Model model =
        Model.builder()
            .cell("alone", channel)
            .cell("sensed", channel.paint(Cell.ALL, sensor))
            .probe("alone", "alone.soma(0.5).ek")
            .probe("sensed", "sensed.soma(0.5).ek")
            .build();
    Traces traces = Simulator.run(model, RunSettings.of(0.1, 0.025));
    assertThat(traces.values("alone")).containsOnly(-77);
    assertThat(traces.values("sensed")[0]).isCloseTo(24.0811 * Math.log(2.5 / 54.4), within(1e-3));
  }

  @Test
  void aPoolMovesTheReversalPotentialAndHasSensitivities() {
    Cell cell =
        Cell.of(Section.of("soma", 20, 20))
            .paint(Cell.ALL, imported("squid"))
            .paint(Cell.ALL, imported("stepped").with("tau", Quantity.named("tau")))
            .paint(Cell.ALL, imported("pool").with("depth", Quantity.named("depth")))
            .paint(Cell.ALL, imported("markov").with("bind", Quantity.named("bind")));
    SpikeSource train = new SpikeSource.Times(List.of(Quantity.of(0.51), Quantity.of(2.01)));
    Setup synapse = imported("depressing").with("use", Quantity.named("use"));
    Model model =
        Model.builder()
            .parameter("tau", 2)
            .parameter("depth", 0.1)
            .parameter("bind", 500)
            .parameter("use", 0.4)
            .cell(cell)
            .synapse(train, Place.parse("soma(0.5)"), synapse, Quantity.of(0.1), Quantity.of(0))
            .probe("v", "soma(0.5).v")
            .probe("cai", "soma(0.5).cai")
            .probe("eca", "soma(0.5).eca")
            .build();
    RunSettings settings = RunSettings.of(4, 0.025);
    Traces traces = Simulator.run(model, settings);
    double calcium = traces.values("cai")[160];
    assertThat(calcium).isGreaterThan(2e-4);
    assertThat(traces.values("eca")[160])
        .isCloseTo(
            Ion.CA.nernst(Plain.of(calcium), Plain.of(2), Plain.of(6.3)).value(), within(1e-9));
    assertThat(SensitivityCheck.of(model, settings).rows()).allMatch(SensitivityCheck.Row::passes);
  }

  @Test
  void aModelFileNamesFilesAndFolders() {
    String toml =
        """
        format = 1
        mod_files = ["squid.mod", "%s"]
        probes = { n = "soma(0.5).squid.n" }
        run = { duration = 1, dt = 0.025 }
        [[cell]]
        sections = [{ name = "soma", length = 20, diameter = 20 }]
        paint = [{ region = "all", mechanism = "squid", gnabar = "100 mS/cm2" }]
        """;
    ModelFile file =
        ModelFile.parse(toml.formatted("."), Fixtures.folder(), ModelOptions.defaults());
    assertThat(Simulator.run(file.model(), file.settings()).values("n")[0])
        .isCloseTo(0.3177, within(1e-4));
    assertThatThrownBy(
            () ->
                ModelFile.parse(
                    toml.formatted("absent"), Fixtures.folder(), ModelOptions.defaults()))
        .hasMessageContaining(":2: mod_files: there is no file or folder");
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "squid",
        "pool",
        "shells",
        "markov",
        "balance",
        "stepped",
        "methods",
        "ring",
        "depressing",
        "receptor"
      })
  void derivativesMatchFiniteDifferences(String name) {
    MechanismCheck.verify(Fixtures.named(name).mechanism());
  }

  @Tag("peer")
  @Test
  void everyFixtureMatchesNeuron(@TempDir Path workspace) throws IOException, InterruptedException {
    String python = Objects.requireNonNull(System.getenv("DUALCABLE_PYTHON"), "DUALCABLE_PYTHON");
    assertThat(ModComparison.of(Fixtures.folder(), python, workspace))
        .hasSize(11)
        .allSatisfy(result -> assertThat(result.error()).as("%s", result).isLessThan(1e-3));
  }

  @Tag("peer")
  @Test
  void filesWithEventsMatchNeuronOnFineSteps(@TempDir Path folder, @TempDir Path workspace)
      throws IOException, InterruptedException {
    Files.writeString(
        folder.resolve("pulsed.mod"),
        """
        NEURON { POINT_PROCESS pulsed NONSPECIFIC_CURRENT i }
        PARAMETER { length = 0.3 } ASSIGNED { v i drive } STATE { open }
        INITIAL { drive = 0 }
        BREAKPOINT { SOLVE bind METHOD cnexp  i = open * v }
        DERIVATIVE bind { open' = 5 * drive * (1 - open) - open }
        NET_RECEIVE(w, count) {
          if (flag == 0) { count = count + 1  drive = w  net_send(length, count) }
          if (flag == count) { drive = 0 }
        }
        """);
    Files.writeString(
        folder.resolve("resetting.mod"),
        """
        NEURON { POINT_PROCESS resetting NONSPECIFIC_CURRENT i }
        ASSIGNED { v i } STATE { brake }
        INITIAL { net_send(0, 1) }
        BREAKPOINT { SOLVE fade METHOD cnexp  i = brake }
        DERIVATIVE fade { brake' = -brake / 20 }
        NET_RECEIVE(w) {
          if (flag == 1) { WATCH (v > -30) 2 }
          if (flag == 2) { v = -65  brake = brake + 0.05 }
        }
        """);
    String python = Objects.requireNonNull(System.getenv("DUALCABLE_PYTHON"), "DUALCABLE_PYTHON");
    assertThat(ModComparison.of(folder, python, workspace))
        .hasSize(2)
        .allSatisfy(result -> assertThat(result.error()).as("%s", result).isLessThan(1e-3))
        .allMatch(result -> result.detail().endsWith("on steps of 0.000251 ms"));
  }

  private static Setup imported(String name) {
    return Setup.of(Fixtures.named(name).mechanism());
  }

  private static Model spiking(Setup channels) {
    Setup fitted = channels.with("gnabar", Quantity.named("gna"));
    return Model.builder()
        .parameter("gna", 0.12)
        .temperature(Quantity.of(10))
        .cell(Cell.of(Section.of("soma", 20, 20)).paint(Cell.ALL, fitted))
        .place("soma(0.5)", Stimuli.step(1, 4, Quantity.of(0.3)))
        .probe("v", "soma(0.5).v")
        .build();
  }
}
