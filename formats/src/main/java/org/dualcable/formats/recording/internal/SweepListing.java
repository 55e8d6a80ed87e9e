package org.dualcable.formats.recording.internal;

import java.util.List;
import java.util.Map;

/**
 * What a reader has found in a file.
 *
 * @param format its name, for people
 * @param leftOut why each sweep that cannot be used was skipped, by its name
 */
public record SweepListing(String format, List<SweepLoader> sweeps, Map<String, String> leftOut) {}
