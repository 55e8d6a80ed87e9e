package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/**
 * The parabolas of a descent's last few points. Their sum is a smoothed loss: it keeps the slopes
 * on which they agree, and is stiff in the directions in which they do not.
 */
final class SlopeMemory {
  private static final int REMEMBERED = 8;

  /** Each point's weight over that of the next. */
  private static final double FADING = 0.85;

  /** Both in the axes' coordinates, in which a parabola holds furthest. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Visit(double[] place, Parabola parabola) {}

  private final List<ParameterScale> axes;
  private final Deque<Visit> visits = new ArrayDeque<>();

  SlopeMemory(List<ParameterScale> axes) {
    this.axes = axes;
  }

  /** Remembers the parabola at some values, adds the earlier ones to it, and gives their weight. */
  double addTo(Parabola present, double[] values) {
    double[] place = new double[values.length];
    double[] units = new double[values.length];
    Arrays.setAll(place, i -> axes.get(i).coordinate(values[i]));
    Arrays.setAll(units, i -> axes.get(i).unitAt(values[i]));
    double[] perUnit = Arrays.stream(units).map(unit -> 1 / unit).toArray();
    Visit latest = new Visit(place, present.scaled(units));
    double weight = 1;
    double total = 0;
    for (Visit visit : visits) {
      weight *= FADING;
      total += weight;
      double[] bend = visit.parabola.bend(ArrayMath.plus(place, -1, visit.place));
      Parabola moved =
          new Parabola(
                  ArrayMath.plus(visit.parabola.gradient(), 1, bend), visit.parabola.curvature())
              .scaled(perUnit);
      ArrayMath.addTo(present.gradient(), weight, moved.gradient());
      ArrayMath.addTo(present.curvature(), weight, moved.curvature());
    }
    visits.addFirst(latest);
    if (visits.size() > REMEMBERED) {
      visits.removeLast();
    }
    return total;
  }
}
