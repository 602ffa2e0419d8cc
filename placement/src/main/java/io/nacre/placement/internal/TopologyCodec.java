package io.nacre.placement.internal;

import io.nacre.placement.Bucket;
import io.nacre.placement.Device;
import io.nacre.placement.Rule;
import io.nacre.placement.Step;
import io.nacre.placement.Topology;
import io.nacre.placement.Weight;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The byte form of a topology, as in docs/internals/placement.md. Whatever stores or sends it adds the checksum. */
public final class TopologyCodec {
    private static final int VERSION = 1;
    private static final int TAKE = 0;
    private static final int EMIT = 1;
    private static final int CHOOSE = 4;
    private static final int LEAF_FLAG = 1;
    private static final int INDEP_FLAG = 2;

    private TopologyCodec() {}

    public static byte[] encode(Topology topology) {
        Writer out = new Writer();
        out.bytes.write(VERSION);
        out.list(topology.types(), out::text);
        out.list(topology.devices(), device -> {
            out.number(device.id());
            out.text(device.name());
            out.text(device.deviceClass());
        });
        out.list(topology.buckets(), bucket -> {
            out.number(bucket.id());
            out.text(bucket.name());
            out.text(bucket.type());
            out.list(bucket.items(), item -> {
                out.number(item.id());
                out.number(item.weight().units());
            });
        });
        out.list(topology.rules(), rule -> {
            out.number(rule.id());
            out.text(rule.name());
            out.list(rule.steps(), out::step);
        });
        return out.bytes.toByteArray();
    }

    public static Topology decode(byte[] bytes) {
        if (bytes.length > 0 && bytes[0] != VERSION) {
            throw new IllegalArgumentException("the topology has format " + Byte.toUnsignedInt(bytes[0])
                    + " and this release reads " + VERSION + "; run the release that wrote it");
        }
        Reader in = new Reader(ByteBuffer.wrap(bytes));
        try {
            in.bytes.get();
            Topology topology = new Topology(
                    in.list(in::text),
                    in.list(() -> new Device(in.integer(), in.text(), in.text())),
                    in.list(() -> new Bucket(in.integer(), in.text(), in.text(), in.list(in::item))),
                    in.list(() -> new Rule(in.integer(), in.text(), in.list(in::step))));
            if (in.bytes.hasRemaining()) {
                throw new IllegalArgumentException("bytes follow its end");
            }
            return topology;
        } catch (BufferUnderflowException | ArithmeticException | IllegalArgumentException e) {
            String cause = Objects.requireNonNullElse(e.getMessage(), "it ends early");
            throw new IllegalArgumentException(
                    "the topology is damaged at byte " + in.bytes.position() + " (" + cause + "); use another copy", e);
        }
    }

    private static final class Writer {
        final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

        void number(long value) {
            long rest = (value << 1) ^ (value >> 63);
            for (; rest >>> 7 != 0; rest >>>= 7) {
                bytes.write((int) rest | 0x80);
            }
            bytes.write((int) rest);
        }

        void text(String text) {
            number(text.length());
            bytes.writeBytes(text.getBytes(StandardCharsets.US_ASCII));
        }

        <T> void list(List<T> list, Consumer<T> element) {
            number(list.size());
            list.forEach(element);
        }

        void step(Step step) {
            if (step instanceof Step.Take take) {
                bytes.write(TAKE);
                text(take.bucket());
                text(take.deviceClass());
            } else if (step instanceof Step.Choose choose) {
                bytes.write(
                        CHOOSE | (choose.leaf() ? LEAF_FLAG : 0) | (choose.mode() == Step.Mode.INDEP ? INDEP_FLAG : 0));
                number(choose.count());
                text(choose.type());
            } else {
                bytes.write(EMIT);
            }
        }
    }

    private record Reader(ByteBuffer bytes) {
        long number() {
            long value = 0;
            for (int shift = 0; shift < Long.SIZE; shift += 7) {
                byte next = bytes.get();
                value |= (next & 0x7fL) << shift;
                if (next >= 0) {
                    return (value >>> 1) ^ -(value & 1);
                }
            }
            throw new IllegalArgumentException("a number does not end");
        }

        int integer() {
            return Math.toIntExact(number());
        }

        int length() {
            int length = integer();
            if (length < 0 || length > bytes.remaining()) {
                throw new BufferUnderflowException();
            }
            return length;
        }

        String text() {
            byte[] text = new byte[length()];
            bytes.get(text);
            return new String(text, StandardCharsets.US_ASCII);
        }

        <T> List<T> list(Supplier<T> element) {
            List<T> list = new ArrayList<>();
            for (int left = length(); left > 0; left--) {
                list.add(element.get());
            }
            return list;
        }

        Bucket.Item item() {
            return new Bucket.Item(integer(), new Weight(number()));
        }

        Step step() {
            int tag = bytes.get();
            if ((tag & ~(LEAF_FLAG | INDEP_FLAG)) == CHOOSE) {
                Step.Mode mode = (tag & INDEP_FLAG) == 0 ? Step.Mode.FIRSTN : Step.Mode.INDEP;
                return new Step.Choose(mode, integer(), text(), (tag & LEAF_FLAG) != 0);
            }
            return switch (tag) {
                case TAKE -> new Step.Take(text(), text());
                case EMIT -> new Step.Emit();
                default -> throw new IllegalArgumentException("unknown step " + tag);
            };
        }
    }
}
