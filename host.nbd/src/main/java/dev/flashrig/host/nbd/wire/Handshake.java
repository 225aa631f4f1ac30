package dev.flashrig.host.nbd.wire;

import static dev.flashrig.host.nbd.wire.Protocol.EXPORT_PADDING_BYTES;
import static dev.flashrig.host.nbd.wire.Protocol.FLAG_FIXED_NEWSTYLE;
import static dev.flashrig.host.nbd.wire.Protocol.FLAG_NO_ZEROES;
import static dev.flashrig.host.nbd.wire.Protocol.INFO_BLOCK_SIZE;
import static dev.flashrig.host.nbd.wire.Protocol.INFO_EXPORT;
import static dev.flashrig.host.nbd.wire.Protocol.INIT_MAGIC;
import static dev.flashrig.host.nbd.wire.Protocol.OPTION_HEADER_BYTES;
import static dev.flashrig.host.nbd.wire.Protocol.OPTION_MAGIC;
import static dev.flashrig.host.nbd.wire.Protocol.OPTION_REPLY_MAGIC;
import static dev.flashrig.host.nbd.wire.Protocol.OPT_ABORT;
import static dev.flashrig.host.nbd.wire.Protocol.OPT_EXPORT_NAME;
import static dev.flashrig.host.nbd.wire.Protocol.OPT_GO;
import static dev.flashrig.host.nbd.wire.Protocol.OPT_INFO;
import static dev.flashrig.host.nbd.wire.Protocol.OPT_LIST;
import static dev.flashrig.host.nbd.wire.Protocol.REP_ACK;
import static dev.flashrig.host.nbd.wire.Protocol.REP_ERR_INVALID;
import static dev.flashrig.host.nbd.wire.Protocol.REP_ERR_SHUTDOWN;
import static dev.flashrig.host.nbd.wire.Protocol.REP_ERR_TOO_BIG;
import static dev.flashrig.host.nbd.wire.Protocol.REP_ERR_UNSUP;
import static dev.flashrig.host.nbd.wire.Protocol.REP_INFO;
import static dev.flashrig.host.nbd.wire.Protocol.REP_SERVER;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** Fixed newstyle negotiation. There is one export, and it answers to any name. */
final class Handshake implements Phase {
    private static final int MAX_ANSWER_BYTES = 256;

    private final Connection connection;
    private final Export export;
    private final ByteBuffer answer = ByteBuffer.allocate(MAX_ANSWER_BYTES);
    private boolean greeted;
    private boolean noZeroes;
    private boolean negotiated;
    private long skipBytes;
    private int option;

    Handshake(Connection connection, Export export) {
        this.connection = connection;
        this.export = export;
        answer.putLong(INIT_MAGIC).putLong(OPTION_MAGIC).putShort((short) (FLAG_FIXED_NEWSTYLE | FLAG_NO_ZEROES));
    }

    @Override
    public boolean consume(ByteBuffer in) {
        skipBytes -= Connection.skip(in, skipBytes);
        if (owesReplies()) {
            return false;
        }
        if (!greeted && in.remaining() >= Integer.BYTES) {
            takeFlags(in.getInt());
        }
        if (greeted && skipBytes == 0 && in.remaining() >= OPTION_HEADER_BYTES) {
            takeOption(in);
        }
        return !owesReplies();
    }

    @Override
    public void produce(ByteBuffer out) {
        if (out.remaining() >= answer.position()) {
            out.put(answer.flip());
            answer.clear();
            if (negotiated) {
                connection.beginTransmission();
            }
        }
    }

    @Override
    public boolean isMidMessage() {
        return true;
    }

    @Override
    public boolean owesReplies() {
        return answer.position() > 0;
    }

    @Override
    public void abandon() {}

    private void takeFlags(int flags) {
        greeted = (flags & ~(FLAG_FIXED_NEWSTYLE | FLAG_NO_ZEROES)) == 0;
        noZeroes = (flags & FLAG_NO_ZEROES) != 0;
        if (!greeted) {
            connection.drop("it sent unknown handshake flags, and may not be an NBD client");
        }
    }

    private void takeOption(ByteBuffer in) {
        int start = in.position();
        if (in.getLong() != OPTION_MAGIC) {
            connection.drop("it sent an option without the magic number");
            return;
        }
        option = in.getInt();
        long lengthBytes = Integer.toUnsignedLong(in.getInt());
        if (lengthBytes > Limits.OPTION_BYTES) {
            refuseOversized();
            skipBytes = lengthBytes;
        } else if (in.remaining() < lengthBytes) {
            in.position(start);
        } else {
            ByteBuffer data = in.slice(in.position(), (int) lengthBytes);
            Connection.skip(in, lengthBytes);
            answer(data);
        }
    }

    private void refuseOversized() {
        switch (option) {
            case OPT_EXPORT_NAME -> connection.drop("its export name is too long");
            case OPT_ABORT, OPT_LIST, OPT_INFO, OPT_GO ->
                refuse(REP_ERR_TOO_BIG, "an option may have " + Limits.OPTION_BYTES + " bytes");
            default -> refuseUnknown();
        }
    }

    private void answer(ByteBuffer data) {
        switch (option) {
            case OPT_EXPORT_NAME -> {
                answer.putLong(export.sizeBytes).putShort(export.flags());
                answer.put(new byte[noZeroes ? 0 : EXPORT_PADDING_BYTES]);
                negotiated = true;
            }
            case OPT_ABORT -> {
                reply(REP_ACK, 0);
                connection.endInput();
            }
            case OPT_LIST -> list(data);
            case OPT_INFO, OPT_GO -> describe(data);
            default -> refuseUnknown();
        }
    }

    private void list(ByteBuffer data) {
        if (data.hasRemaining()) {
            refuse(REP_ERR_INVALID, "LIST takes no data");
        } else {
            reply(REP_SERVER, Integer.BYTES).putInt(0);
            reply(REP_ACK, 0);
        }
    }

    private void describe(ByteBuffer data) {
        if (!isNameAndRequests(data)) {
            refuse(REP_ERR_INVALID, "the lengths within the option do not add up");
        } else if (export.isShuttingDown()) {
            refuse(REP_ERR_SHUTDOWN, "the server is shutting down");
        } else {
            reply(REP_INFO, 12).putShort(INFO_EXPORT).putLong(export.sizeBytes).putShort(export.flags());
            // Sent whether asked for or not, since these sizes rule out nothing that the defaults allow.
            reply(REP_INFO, 14)
                    .putShort(INFO_BLOCK_SIZE)
                    .putInt(1)
                    .putInt(export.preferredBlockBytes)
                    .putInt(Limits.PAYLOAD_BYTES);
            reply(REP_ACK, 0);
            negotiated = option == OPT_GO;
        }
    }

    private static boolean isNameAndRequests(ByteBuffer data) {
        int roomBytes = data.remaining() - Integer.BYTES - Short.BYTES;
        if (roomBytes < 0 || Integer.compareUnsigned(data.getInt(0), roomBytes) > 0) {
            return false;
        }
        int nameBytes = data.getInt(0);
        return Short.toUnsignedInt(data.getShort(Integer.BYTES + nameBytes)) * Short.BYTES == roomBytes - nameBytes;
    }

    private void refuseUnknown() {
        refuse(REP_ERR_UNSUP, "this server does not have that option");
    }

    private void refuse(int error, String message) {
        byte[] text = message.getBytes(StandardCharsets.UTF_8);
        reply(error, text.length).put(text);
    }

    private ByteBuffer reply(int type, int lengthBytes) {
        return answer.putLong(OPTION_REPLY_MAGIC).putInt(option).putInt(type).putInt(lengthBytes);
    }
}
