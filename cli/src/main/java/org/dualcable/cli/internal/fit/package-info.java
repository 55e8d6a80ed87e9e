/**
 * {@code dualcable fit} and {@code score}, which write the same files. Start at {@code FitCommand}.
 */
package org.dualcable.cli.internal.fit;
