/**
 * Files in and out, with one package for each kind of file. Every reader reports bad input as an
 * {@link org.dualcable.formats.InputException}, which gives the place and the cause.
 */
package org.dualcable.formats;
