package org.dualcable.formats.nmodl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.dualcable.formats.InputException;
import org.dualcable.formats.Mutations;
import org.dualcable.mechanisms.internal.Profile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RefusalTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          INITIAL { VERBATIM x = 1; ENDVERBATIM }                        | VERBATIM is not supported
          INITIAL { x = f() } FUNCTION f() { VERBATIM return 0; ENDVERBATIM } | within FUNCTION
          COMMENT and so on                                              | no ENDCOMMENT
          NONLINEAR n { ~ x * x = 2 }                                    | NONLINEAR
          KINETIC k { LONGITUDINAL_DIFFUSION 1 { x } }                   | LONGITUDINAL_DIFFUSION
          VERBATIM #define x 1 ENDVERBATIM                               | redefines x
          INITIAL { VERBATIM cai = _ion_cai; ENDVERBATIM }               | not in a USEION
          AFTER STEP { x = 1 }                                           | is not one of BEFORE INITIAL
          NEURON { USEION z READ zi }                                    | needs a VALENCE
          NEURON { USEION k READ ena }                                   | not a variable of the ion k
          INITIAL { FROM j = 0 TO v { } }                                | a FROM loop that depends
          BREAKPOINT { net_send(1, 1) } NET_RECEIVE(w) { }               | net_send is only supported
          NET_RECEIVE(w) { net_event(t) }                                | when a spike arrives
          INITIAL { WATCH (v > 0) 2 }                                    | 'WATCH' is not supported
          INITIAL { x = normrand(0, 1) }                                 | normrand
          INITIAL { x = missing }                                        | 'missing' is not declared
          INITIAL { x = exp(1, 2) }                                      | takes 1 argument, not 2
          INITIAL { x = a[2] }                                           | no element 2
          INITIAL { x = a[v] }                                           | an index that depends
          INITIAL { x = a }                                              | needs an index
          INITIAL { x = 1 + }                                            | '}' is not expected
          INITIAL { x = 1e999 }                                          | too large
          INITIAL { celsius = 37 }                                       | assigning to celsius
          INITIAL { x' = 1 }                                             | a derivative
          INITIAL { while (x < v) { x = x + 1 } }                        | while loop that depends
          INITIAL { while (1) { } }                                      | must end within
          INITIAL { FROM j = 0 TO 9999 { FROM k = 0 TO 9999 { } } }      | unroll to more than
          INITIAL { x = f(v) } FUNCTION f(u) { if (u > 0) { f = f(u - 1) } } | recursion
          INITIAL { SOLVE l } LINEAR l { ~ x * x = 1 }                   | not linear
          INITIAL { SOLVE nothing }                                      | called nothing
          BREAKPOINT { SOLVE d METHOD runge } DERIVATIVE d { x' = 1 }    | METHOD runge
          BREAKPOINT { if (v > 0) { SOLVE d } } DERIVATIVE d { x' = 1 }  | 'SOLVE' is not supported
          BREAKPOINT { SOLVE d } DERIVATIVE d { a[0] = a[0] + dt  x' = a[0] } | from its own value
          ASSIGNED { huge[2000000000] }                                  | an array must have
          ASSIGNED { x }                                                 | declared twice
          UNITS { F = (faraday) (volt) }                                 | cannot be expressed
          UNITS { F = (furlong) (m) }                                    | furlong is not known
          INCLUDE "absent.inc"                                           | no such file
          """)
  void namesFileLineAndConstruct(String line, String cause) {
    String text = "NEURON { POINT_PROCESS test }\nSTATE { x } ASSIGNED { a[2] }\n" + line;
    assertThatThrownBy(() -> Fixtures.written(folder, text))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith(folder.resolve("test.mod") + ":3: ")
        .hasMessageContaining(cause);
  }

  @Test
  void refusesWhatIsNoMechanismOrHasNoEnd() {
    assertThatThrownBy(() -> Fixtures.written(folder, "")).hasMessageContaining("no NEURON block");
    assertThatThrownBy(() -> Fixtures.written(folder, "INCLUDE \"test.mod\""))
        .hasMessageContaining("include itself");
    assertThatThrownBy(() -> Fixtures.computing(folder, "i = " + "(".repeat(100_000), ""))
        .isInstanceOf(InputException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"squid", "shells", "balance", "stepped", "depressing"})
  void damagedFilesGiveAMechanismOrAClearError(String name) throws IOException {
    byte[] valid = Files.readAllBytes(Fixtures.folder().resolve(name + ".mod"));
    Mutations.check(
        folder.resolve("damaged.mod"),
        valid,
        150,
        file -> assertThat(new Profile(ModFile.read(file).mechanism()).signature()).isNotEmpty());
  }
}
