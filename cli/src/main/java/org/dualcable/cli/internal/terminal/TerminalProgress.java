package org.dualcable.cli.internal.terminal;

import java.time.Duration;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/**
 * A progress bar on stderr, which appears only on a terminal and once the work has taken a while.
 */
public final class TerminalProgress implements AutoCloseable {
  private static final long PATIENCE_NANOS = 2_000_000_000L;
  private static final int TICKS = 1000;

  private final String task;
  private final double total;
  private final long started = System.nanoTime();

  /** The launcher finds out, since Java cannot ask about stderr. */
  private boolean wanted = Boolean.getBoolean("dualcable.terminal");

  private double done;
  private @Nullable ProgressBar bar;

  public TerminalProgress(String task, double total) {
    this.task = task;
    this.total = total;
  }

  /** Adds to the work done. Any thread may call it. */
  public synchronized void advance(double amount) {
    done += amount;
    if (bar == null && wanted && System.nanoTime() - started > PATIENCE_NANOS) {
      bar =
          new ProgressBarBuilder()
              .setTaskName(task)
              .setInitialMax(TICKS)
              .startsFrom(ticks(), Duration.ofNanos(System.nanoTime() - started))
              .setStyle(ProgressBarStyle.ASCII)
              .setConsumer(new ConsoleProgressBarConsumer(System.err, 79))
              .setUpdateIntervalMillis(250)
              .build();
    }
    if (bar != null) {
      bar.stepTo(ticks());
    }
  }

  private long ticks() {
    return Math.min(TICKS, Math.round(TICKS * done / total));
  }

  @Override
  public synchronized void close() {
    wanted = false;
    if (bar != null) {
      bar.close();
    }
  }
}
