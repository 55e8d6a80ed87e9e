package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;

/**
 * One simulation of a search.
 *
 * @param error see {@link Score#error}
 * @param seconds when it ended, on the clock of its start
 */
@SuppressWarnings("EnumOrdinal") // Only a checkpoint's own revision reads its runs.
record Run(Stage stage, Point point, double error, double seconds) {
  /** The numbers before the values. */
  private static final int HEAD = 6;

  Run(Stage stage, double[] values, Score score, double seconds) {
    this(stage, new Point(values.clone(), score.loss), score.error, seconds);
  }

  /** Runs as numbers, for a checkpoint. */
  static double[] encode(List<Run> runs) {
    return runs.stream()
        .flatMapToDouble(
            run ->
                DoubleStream.concat(
                    DoubleStream.of(
                        run.stage.terms().ordinal(),
                        run.stage.pull(),
                        run.stage.steps().ordinal(),
                        run.point.loss(),
                        run.error,
                        run.seconds),
                    Arrays.stream(run.point.values())))
        .toArray();
  }

  static List<Run> decode(double[] all, int parameters) {
    List<Run> runs = new ArrayList<>();
    for (int i = 0; i < all.length; i += HEAD + parameters) {
      Stage stage =
          new Stage(
              Stage.Terms.values()[(int) all[i]],
              all[i + 1],
              Stage.Steps.values()[(int) all[i + 2]]);
      double[] values = Arrays.copyOfRange(all, i + HEAD, i + HEAD + parameters);
      runs.add(new Run(stage, new Point(values, all[i + 3]), all[i + 4], all[i + 5]));
    }
    return runs;
  }
}
