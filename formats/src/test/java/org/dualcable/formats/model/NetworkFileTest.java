package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.formats.model.Texts.parse;
import static org.dualcable.formats.model.Texts.run;

import java.util.Arrays;
import java.util.List;
import org.dualcable.solver.Model;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.Traces;
import org.junit.jupiter.api.Test;

class NetworkFileTest {
  private static final String CELLS =
      """
      format = 1
      parameters = { w = 0.05 }
      run = { duration = 10, dt = 0.05, seed = 1 }
      [[cell]]
      name = 'p'
      count = 40
      sections = [{ name = 'soma', length = 20, diameter = 20 }]
      paint = [{ region = 'all', mechanism = 'hh' }]
      """;
  private static final String RECURRENT =
      """
      [[synapse]]
      from = 'p.soma(0.5)'
      to = 'p.soma(0.5)'
      mechanism = 'expsyn'
      weight = 'w'
      """;
  private static final String DRIVEN = RECURRENT.replace("from = 'p.soma(0.5)'", "from = 's'");

  static final String EVERYTHING =
      CELLS.replace("40", "3")
          + RECURRENT
          + "inputs = 1\ndelay = 'uniform(1, 2)'\nthreshold = 0\n"
          + DRIVEN
          + """
          probability = 0.9
          [[spike_source]]
          name = 's'
          kind = 'poisson'
          count = 3
          rate = 400
          start = 1
          duration = 8
          [[spike_source]]
          name = 'r'
          kind = 'regular'
          interval = 2
          spikes = 3
          [[gap_junction]]
          between = ['p[0].soma(0.5)', 'p[1].soma(0.5)']
          conductance = '1 nS'
          [[stimulus]]
          kind = 'waveform'
          at = 'p[2].soma(0.5)'
          times = [0, 1]
          values = [0, 0.1]
          [[detector]]
          at = 'p.soma(0.5)'
          threshold = 0
          [probes]
          v = 'p.soma(0.5).v'
          """;

  private static List<String> pairs(String text) {
    return parse(text).model().synapses().stream()
        .map(s -> ((SpikeSource.Threshold) s.from()).place().cell() + ">" + s.to().cell())
        .toList();
  }

  private static double[] spikeTimes(String text) {
    Model model = parse(text).model();
    SpikeSource.Times source = (SpikeSource.Times) model.synapses().get(0).from();
    return source.times().stream().mapToDouble(time -> time.value(model::value)).toArray();
  }

  @Test
  void aNetworkRunsWithAProbeForEachMember() {
    Traces traces = run(EVERYTHING);
    assertThat(traces.probes()).containsExactly("v[0]", "v[1]", "v[2]");
    assertThat(traces.spikes()).isNotEmpty();
    assertThat(Arrays.stream(traces.sensitivities("v[0]", "w")).max().orElseThrow()).isPositive();
  }

  @Test
  void rulesGiveTheirCountsWithoutRepeatsOrLoops() {
    assertThat(pairs(CELLS + RECURRENT)).hasSize(40 * 39).doesNotHaveDuplicates();
    assertThat(pairs(CELLS + RECURRENT + "probability = 0")).isEmpty();
    assertThat(pairs(CELLS + RECURRENT + "probability = 0.25")).hasSizeBetween(390 - 60, 390 + 60);
    assertThat(pairs(CELLS + RECURRENT + "connect = 'one_to_one'"))
        .hasSize(40)
        .contains("p[7]>p[7]");
    List<String> three = pairs(CELLS + RECURRENT + "inputs = 3");
    assertThat(three)
        .hasSize(120)
        .doesNotHaveDuplicates()
        .noneMatch(pair -> pair.matches("(.*)>\\1"));
    assertThat(three).filteredOn(pair -> pair.endsWith(">p[39]")).hasSize(3);
    assertThat(
            parse(CELLS + "[[gap_junction]]\nbetween = ['p.soma(0.5)', 'p.soma(0.5)']")
                .model()
                .gapJunctions())
        .hasSize(40 * 39 / 2);
  }

  @Test
  void wiringFollowsTheSeedAlone() {
    String text = CELLS + RECURRENT + "inputs = 3\n";
    assertThat(pairs(text))
        .isEqualTo(pairs(text + "delay = 'uniform(1, 2)'"))
        .isNotEqualTo(pairs(text.replace("seed = 1", "seed = 2")));
    assertThat(pairs(text + "seed = 5"))
        .isEqualTo(pairs(text.replace("seed = 1", "seed = 2") + "seed = 5"));
  }

  @Test
  void membersDifferByIndexAndByChance() {
    String stimulus =
        "[[stimulus]]\nkind = 'step'\nat = 'p.soma(0.5)'\nstart = 'index'\nduration = 1\namplitude = 'normal(5, 1)'";
    List<Model.Placement> placed =
        parse(CELLS.replace("40", "2000") + stimulus).model().placements();
    assertThat(placed.get(17).setup().values().get("start").value(name -> 0)).isEqualTo(17);
    double[] deviations =
        placed.stream()
            .mapToDouble(p -> p.setup().values().get("amplitude").value(name -> 0) - 5)
            .toArray();
    assertThat(Arrays.stream(deviations).average().orElseThrow()).isCloseTo(0, within(0.1));
    assertThat(Arrays.stream(deviations).map(x -> x * x).average().orElseThrow())
        .isCloseTo(1, within(0.1));
  }

  @Test
  void spikeSourcesGiveTheirTimes() {
    String source = CELLS + DRIVEN + "[[spike_source]]\nname = 's'\n";
    assertThat(spikeTimes(source + "times = [1, '20 * w', '0.003 s']")).containsExactly(1, 1, 3);
    assertThat(spikeTimes(source + "kind = 'regular'\nstart = 1\ninterval = 3"))
        .containsExactly(1, 4, 7);
    assertThat(spikeTimes(source + "kind = 'regular'\ninterval = '40 * w'\nspikes = 2"))
        .containsExactly(0, 2);
    String poisson = source + "kind = 'poisson'\nrate = '100 kHz'";
    double[] times = spikeTimes(poisson);
    assertThat(times).isSorted().hasSizeBetween(900, 1100);
    assertThat(spikeTimes(poisson.replace("duration = 10", "duration = 20"))).startsWith(times);
    assertThatThrownBy(() -> parse(source + "kind = 'poisson'\nrate = 'w'"))
        .hasMessageContaining("fixed number of 'spikes'");
  }

  @Test
  void localModeIsASetting() {
    assertThat(
            parse(CELLS.replace("seed = 1", "sensitivities = 'local'"))
                .settings()
                .localSensitivities())
        .isTrue();
  }

  @Test
  void hugeNetworksAreRefusedBeforeTheyAreBuilt() {
    assertThatThrownBy(() -> parse(CELLS.replace("40", "10000") + RECURRENT))
        .hasMessageContaining("limited to 5,000,000");
    assertThatThrownBy(
            () -> parse(CELLS + "[[spike_source]]\nname = 's'\nkind = 'poisson'\nrate = 1e12"))
        .hasMessageContaining("limited to 10,000,000");
  }
}
