package org.dualcable.cli.internal.terminal;

import java.util.Timer;
import java.util.TimerTask;

/**
 * Names the stage that long work is in, on the process's stderr: in one changing line on a
 * terminal, and otherwise in a line every few seconds. Short work shows nothing.
 */
public final class StageProgress implements AutoCloseable {
  private static final long PAUSE_MILLIS = 3000;
  private static final int WIDTH = 79;

  private final boolean isTerminal = Boolean.getBoolean("dualcable.terminal");
  private final long started = System.nanoTime();
  private final Timer timer = new Timer("dualcable-progress", true);
  private String stage = "starting";
  private boolean isClosed;

  public StageProgress() {
    TimerTask show =
        new TimerTask() {
          @Override
          public void run() {
            show();
          }
        };
    timer.schedule(show, PAUSE_MILLIS, isTerminal ? PAUSE_MILLIS / 10 : PAUSE_MILLIS);
  }

  public synchronized void begin(String next) {
    stage = next;
  }

  private synchronized void show() {
    if (!isClosed) {
      String line = (System.nanoTime() - started) / 1_000_000_000 + " s: " + stage;
      System.err.printf(isTerminal ? "\r%-" + WIDTH + "." + WIDTH + "s" : "%s%n", line);
    }
  }

  @Override
  public synchronized void close() {
    isClosed = true;
    timer.cancel();
    if (isTerminal) {
      System.err.print("\r" + " ".repeat(WIDTH) + "\r");
    }
  }
}
