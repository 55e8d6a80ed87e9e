package org.dualcable.cli;

import java.io.PrintWriter;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.tuning.fit.Progress;

/**
 * Shows a fit's loss on stderr: one changing line on a terminal, and otherwise a line now and then.
 * A fit has no known length, so there is no bar. On Ctrl-C it lets the fit write its checkpoint.
 */
final class FitProgress implements AutoCloseable {
  private static final int WIDTH = 79;
  private static final long GRACE_SECONDS = 3;

  private final boolean isTerminal = Boolean.getBoolean("dualcable.terminal");
  private final long pauseNanos = isTerminal ? 100_000_000L : 2_000_000_000L;
  private final PrintWriter err;
  private final boolean severalStarts;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread onExit;
  private long nextLine = System.nanoTime();
  private double best = Double.POSITIVE_INFINITY;

  /** For a fit on the present thread. */
  FitProgress(PrintWriter err, boolean severalStarts) {
    this.err = err;
    this.severalStarts = severalStarts;
    Thread fitting = Thread.currentThread();
    onExit = new Thread(() -> stop(fitting));
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  void show(Progress progress) {
    best = Math.min(best, progress.loss());
    if (System.nanoTime() - nextLine < 0) {
      return;
    }
    nextLine = System.nanoTime() + pauseNanos;
    boolean ownLoss =
        Double.isFinite(progress.stageLoss()) && progress.stageLoss() != progress.loss();
    String line =
        "%ssimulation %d, loss %s, %s%s"
            .formatted(
                severalStarts ? "start " + progress.start() + ", " : "",
                progress.simulations(),
                NumberText.rounded(best, 4),
                progress.stage(),
                ownLoss ? " at " + NumberText.rounded(progress.stageLoss(), 4) : "");
    err.printf(isTerminal ? "\r%-" + WIDTH + "." + WIDTH + "s" : "%s%n", line);
    err.flush();
  }

  private void stop(Thread fitting) {
    fitting.interrupt();
    try {
      closed.await(GRACE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      // The checkpoint on disk is whole, and only a little older.
    }
    err.println("Interrupted. The same command with --resume continues the fit.");
  }

  @Override
  public void close() {
    if (isTerminal) {
      err.print("\r" + " ".repeat(WIDTH) + "\r");
      err.flush();
    }
    closed.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException shuttingDown) {
      // The hook is running, and has been waiting for this.
    }
  }
}
