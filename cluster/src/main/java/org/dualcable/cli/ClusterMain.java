package org.dualcable.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import org.dualcable.cluster.SparkScheduler;

/**
 * What {@code spark-submit} starts. Users' scripts name it with {@code --class}, so it stays here.
 */
public final class ClusterMain {
  private ClusterMain() {}

  /** Runs a command, and exits with its code. */
  public static void main(String[] args) {
    PrintWriter err = new PrintWriter(System.err, true, UTF_8);
    if (ClusterMain.class.getResource("/org/apache/spark/SparkContext.class") == null) {
      err.println("error: this jar needs Apache Spark; start it with spark-submit");
      System.exit(Main.BAD_INPUT);
    }
    System.exit(
        new SparkScheduler(ClusterMain.class.getName())
            .execute(new PrintWriter(System.out, true, UTF_8), err, args));
  }
}
