package org.dualcable.formats.recording.internal;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A sweep of a binary file in which each stored number can be read by itself. */
public record SampledSweep(
    int count,
    IntToDoubleFunction sample,
    Supplier<double[]> times,
    Function<Trace, @Nullable Knots> stimulusOf)
    implements StoredSweep {
  @Override
  public Trace response(SignalUnit unit) {
    double[] values = new double[count];
    Arrays.setAll(values, i -> unit.convert(sample.applyAsDouble(i)));
    return new Trace(times.get(), values, unit);
  }

  @Override
  public @Nullable Knots stimulus(Trace response) {
    return stimulusOf.apply(response);
  }

  @Override
  public boolean hasSamples() {
    return IntStream.range(0, count).mapToDouble(sample).filter(Double::isFinite).limit(2).count()
        == 2;
  }
}
