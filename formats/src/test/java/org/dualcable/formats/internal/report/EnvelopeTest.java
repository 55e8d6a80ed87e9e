package org.dualcable.formats.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class EnvelopeTest {
  @Test
  void aLongCurveKeepsItsPeaksInBoundedSpace() {
    Envelope envelope = new Envelope(0, 1e6, 100);
    for (int i = 0; i <= 1_000_000; i++) {
      envelope.add(i, i == 123_456 ? 40 : i == 123_457 ? -90 : 0);
    }
    assertThat(envelope.xs()).isSorted().hasSizeLessThanOrEqualTo(202).startsWith(0).endsWith(1e6);
    assertThat(envelope.ys()).containsSequence(40, -90);
  }
}
