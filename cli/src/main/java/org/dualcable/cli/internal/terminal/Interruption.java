package org.dualcable.cli.internal.terminal;

import java.io.PrintWriter;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Turns Ctrl-C into a request to stop a fit on the present thread, and waits for it to be closed.
 */
public final class Interruption implements AutoCloseable {
  /** How long it waits for a result, and for a checkpoint alone, s. */
  private static final long FOR_RESULT = 120;

  private static final long FOR_CHECKPOINT = 3;

  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread onExit;
  private volatile boolean isRequested;

  /** A fit that cannot leave a result is interrupted instead. */
  public Interruption(PrintWriter err, boolean leavesResult) {
    Thread fitting = Thread.currentThread();
    onExit =
        new Thread(
            () -> {
              isRequested = true;
              if (leavesResult) {
                err.printf("%nStopping, with the best values so far...%n");
                err.flush();
              } else {
                fitting.interrupt();
              }
              await(leavesResult ? FOR_RESULT : FOR_CHECKPOINT);
              err.println("Interrupted. The same command with --resume continues the fit.");
              err.flush();
            });
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  public boolean isRequested() {
    return isRequested;
  }

  private void await(long seconds) {
    try {
      closed.await(seconds, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      // The checkpoint on disk is whole, and only a little older.
    }
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException shuttingDown) {
      // The hook is running, and has been waiting for this.
    }
  }
}
