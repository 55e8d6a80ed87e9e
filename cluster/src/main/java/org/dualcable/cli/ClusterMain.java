package org.dualcable.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * What {@code spark-submit} starts. Its commands extend the local ones, whose package they share so
 * that nothing has to be exported for them.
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
    List<String> arguments = List.of(args).subList(Math.min(1, args.length), args.length);
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("run", () -> new ClusterRun(arguments));
    commands.put("fit", () -> new ClusterFit(arguments));
    System.exit(Main.execute(commands, new PrintWriter(System.out, true, UTF_8), err, args));
  }
}
