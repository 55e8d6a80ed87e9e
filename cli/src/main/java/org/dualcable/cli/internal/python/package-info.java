/**
 * Runs for the Python package, which comes here through {@code PythonBridge}. Start at {@code
 * SweepRuns}.
 */
package org.dualcable.cli.internal.python;
