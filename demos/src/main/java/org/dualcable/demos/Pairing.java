package org.dualcable.demos;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Waveform;

/**
 * A timing protocol: a synaptic input and a current pulse into the soma, paired again and again.
 * Times are ms. The delay is from the input to the pulse, and is less than a period either way.
 *
 * @param synapse the section that has the synapse
 * @param weight the synapse's weight, µS
 * @param pulse the pulse's amplitude, nA
 */
record Pairing(
    Cell cell,
    String soma,
    String synapse,
    Quantity weight,
    double pulse,
    double pulseWidth,
    double period,
    int pairs) {

  double duration() {
    return (pairs + 1) * period;
  }

  static String name(int delay) {
    return "delay_" + delay;
  }

  /** Adds a cell for each delay, with a probe of its parameter {@code w} under the cell's name. */
  Model model(Model.Builder model, int[] delays) {
    Setup pulses = Stimuli.waveform(pulses());
    for (int delay : delays) {
      String name = name(delay);
      List<Quantity> inputs =
          IntStream.rangeClosed(1, pairs).mapToObj(i -> Quantity.of(i * period - delay)).toList();
      Place contact = new Place(name, synapse, 0.5);
      model
          .cell(name, cell)
          .place(new Place(name, soma, 0.5), pulses)
          .synapse(
              new SpikeSource.Times(inputs),
              contact,
              Setup.of("expsyn").with("tau", 2),
              weight,
              Quantity.of(0))
          .probe(name, new Probe(contact, "w"));
    }
    return model.build();
  }

  private Waveform pulses() {
    double[] times = new double[4 * pairs];
    double[] values = new double[times.length];
    Arrays.setAll(
        times, knot -> Math.floorDiv(knot, 4) * period + period + (knot % 4 < 2 ? 0 : pulseWidth));
    Arrays.setAll(values, knot -> knot % 4 == 1 || knot % 4 == 2 ? pulse : 0);
    return Waveform.of(times, values);
  }
}
