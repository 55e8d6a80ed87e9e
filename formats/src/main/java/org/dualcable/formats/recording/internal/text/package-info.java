/**
 * Text tables and Axon text files. Start at {@code TextReader}, which gives roles to the columns of
 * a {@code NumberTable}.
 */
package org.dualcable.formats.recording.internal.text;
