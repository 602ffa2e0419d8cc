package io.nacre.wire.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;

/** How values of one declared type are written. Every value takes at least one byte, which bounds a list's length. */
interface Shape {
    void write(Kryo kryo, Output out, Object value);

    Object read(Kryo kryo, Input in);
}
