/**
 * Makes a fit's problem of a file, in {@code FitSection}, and writes the result back into its text,
 * in {@code FittedText}.
 */
package org.dualcable.formats.model.internal.fit;
