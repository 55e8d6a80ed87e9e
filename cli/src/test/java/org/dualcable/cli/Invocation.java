package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;

/** One call of the command line, in this JVM. */
record Invocation(int code, String out, String err) {
  static Invocation dualcable(Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code =
        Main.execute(
            new PrintWriter(out),
            new PrintWriter(err),
            Stream.of(args).map(Object::toString).toArray(String[]::new));
    return new Invocation(code, out.toString(), err.toString());
  }

  /** A call that must end well and warn of nothing. */
  static Invocation succeed(Object... args) {
    Invocation call = dualcable(args);
    assertThat(call.err).isEmpty();
    assertThat(call.code).isZero();
    return call;
  }
}
