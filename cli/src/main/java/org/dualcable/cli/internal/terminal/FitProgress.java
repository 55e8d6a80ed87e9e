package org.dualcable.cli.internal.terminal;

import java.io.PrintWriter;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.Progress;

/** Shows a fit's best match on stderr: one changing line on a terminal, or a line now and then. */
public final class FitProgress implements AutoCloseable {
  private static final int WIDTH = 79;

  private final boolean isTerminal = Boolean.getBoolean("dualcable.terminal");
  private final long pauseNanos = isTerminal ? 100_000_000L : 2_000_000_000L;
  private final PrintWriter err;
  private final boolean severalStarts;
  private final String budget;
  private long nextLine = System.nanoTime();

  public FitProgress(PrintWriter err, FitOptions options, int budget) {
    this.err = err;
    severalStarts = options.starts() > 1;
    this.budget = budget == Integer.MAX_VALUE ? "" : " of " + budget;
  }

  public void show(Progress progress) {
    if (System.nanoTime() - nextLine < 0) {
      return;
    }
    nextLine = System.nanoTime() + pauseNanos;
    String line =
        "%ssimulation %d%s: %s (%s)"
            .formatted(
                severalStarts ? "start " + progress.start() + ", " : "",
                progress.simulations(),
                budget,
                progress.best(),
                progress.stage());
    err.printf(isTerminal ? "\r%-" + WIDTH + "." + WIDTH + "s" : "%s%n", line);
    err.flush();
  }

  @Override
  public void close() {
    if (isTerminal) {
      err.print("\r" + " ".repeat(WIDTH) + "\r");
      err.flush();
    }
  }
}
