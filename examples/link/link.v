// Both ends of a link, with nothing between them but bits.
//
//   packets ──▶ transmitter ──▶ errors, slips, inversions, silence ──▶ receiver ──▶ the same packets?
//
// It prints what was delivered and lost, and then PASS. Or else it stops with the cause, and a status
// that is not zero. These arguments change the run:
//
//   +frames=N     the packets to send, each in a frame of its own
//   +ppm=N        the bytes in a million that the line spoils
//   +every=N      the frames from one fault of the line to the next
//   +most_lost=N  the packets that a fault may cost, beyond those that never arrived
`timescale 1ns/1ps

module link #(parameter N = 4096, K = 3584);
    localparam FRAME = N + 8, LONGEST = K - 8;
    localparam BIT_SLIP = 0, BYTE_SLIP = 1, INVERSION = 2, DEAD_LINE = 3, NO_MARKER = 4, KINDS = 5;
    localparam DEAD_FRAMES = 5;  // of which all but one never arrive at all

    integer frames, ppm, every, most_lost;
    initial begin
        if (!$value$plusargs("frames=%d", frames)) frames = 1000;
        if (!$value$plusargs("ppm=%d", ppm)) ppm = 28000;
        if (!$value$plusargs("every=%d", every)) every = 40;
        if (!$value$plusargs("most_lost=%d", most_lost)) most_lost = 2;
    end

    reg clk = 0, rst = 1;
    always #5 clk = !clk;
    always @(posedge clk) rst <= 0;

    // Marsaglia's xorshift
    function [63:0] shuffled(input [63:0] x);
        begin
            shuffled = x ^ (x << 13);
            shuffled = shuffled ^ (shuffled >> 7);
            shuffled = shuffled ^ (shuffled << 17);
        end
    endfunction

    // A packet begins with its number, from which the sink knows the rest. Every fourth is short.
    function integer length_of(input integer number);
        length_of = number % 4 == 3 ? 2 + number * 977 % (LONGEST - 1) : LONGEST;
    endfunction
    function [7:0] byte_of(input integer number, input integer place);
        reg [63:0] mixed;
        begin
            mixed = {number, place} * 64'h9e3779b97f4a7c15;
            byte_of = place == 0 ? number[15:8] : place == 1 ? number[7:0] : mixed[63:56];
        end
    endfunction

    // The source
    integer sent = 0, sent_bytes = 0;
    wire offering = !rst && sent < frames, ends_packet = sent_bytes == length_of(sent) - 1;
    wire transmitter_ready, line_valid, receiver_ready;
    wire [7:0] line_data;
    always @(posedge clk) if (offering && transmitter_ready) begin
        sent_bytes <= ends_packet ? 0 : sent_bytes + 1;
        if (ends_packet) sent <= sent + 1;
    end

    transmitter transmitter (
        .clk(clk), .rst(rst), .event_long_packet(),
        .s_axis_tdata(byte_of(sent, sent_bytes)), .s_axis_tvalid(offering),
        .s_axis_tready(transmitter_ready), .s_axis_tlast(ends_packet),
        .m_axis_tdata(line_data), .m_axis_tvalid(line_valid), .m_axis_tready(1'b1), .m_axis_tlast()
    );

    // The line delays its bits, and slips when that delay changes. A fault comes at a random place
    // in the third of every so many frames.
    reg [63:0] noise = 64'h2545f4914f6cdd1d;
    reg [263:0] history = 0;
    reg [7:0] delay = 3;
    reg is_inverted = 0;
    integer frame = 0, place = 0, fault_place = 0, dead_bytes = 0, spoiled = 0;
    wire [31:0] kind = frame / every % KINDS;
    wire has_fault = frame % every == 2 && frame < frames;
    wire is_wrong = {32'd0, noise[63:32]} * 1000000 < {ppm, 32'd0};
    wire [31:0] error = is_wrong ? 1 + noise[31:0] % 255 : 0;
    wire [7:0] carried = has_fault && kind == NO_MARKER && place < 8 ? 8'd0 : line_data ^ error[7:0];
    wire [7:0] received = dead_bytes > 0 ? 8'd0 : history[{1'b0, delay} +: 8] ^ {8{is_inverted}};

    always @(posedge clk) if (!rst) begin
        if (line_valid) begin
            noise <= shuffled(noise);
            history <= {history[255:0], carried};
            if (is_wrong) spoiled <= spoiled + 1;
            if (dead_bytes > 0) dead_bytes <= dead_bytes - 1;
            place <= (place + 1) % FRAME;
            if (place == FRAME - 1) begin
                frame <= frame + 1;
                fault_place <= noise[31:0] % FRAME;
            end
            if (has_fault && place == fault_place)
                case (kind)
                    BIT_SLIP: delay <= noise[0] ? delay + 8'd1 : delay - 8'd1;
                    BYTE_SLIP: delay[7:3] <= delay[7:3] + 5'd1 + {1'b0, noise[3:0]};
                    INVERSION: is_inverted <= !is_inverted;
                    DEAD_LINE: begin
                        dead_bytes <= DEAD_FRAMES * FRAME;
                        delay[2:0] <= noise[2:0];
                    end
                    default: ;
                endcase
        end else if (frame > 0 || place > 0) $fatal(1, "FAIL: the transmitter left a gap in frame %0d", frame);
        if (line_valid && !receiver_ready) $fatal(1, "FAIL: the receiver was not ready in frame %0d", frame);
    end

    wire valid, last, follows_loss, locked;
    wire [7:0] data;
    wire [31:0] frames_good, frames_bad, packets_lost, symbols_corrected;

    receiver receiver (
        .clk(clk), .rst(rst),
        .s_axis_tdata(received), .s_axis_tvalid(line_valid), .s_axis_tready(receiver_ready),
        .m_axis_tdata(data), .m_axis_tvalid(valid), .m_axis_tready(1'b1), .m_axis_tlast(last),
        .m_axis_tuser(follows_loss), .locked(locked), .frames_good(frames_good), .frames_bad(frames_bad),
        .packets_lost(packets_lost), .symbols_corrected(symbols_corrected)
    );

    // The sink. It charges each packet that is missing to the fault before it.
    integer number = 0, expected = 0, offset = 0, delivered = 0, lost = 0, cost = 0, at;
    integer faults [0:KINDS-1], total_cost [0:KINDS-1], most_cost [0:KINDS-1];
    initial for (at = 0; at < KINDS; at = at + 1) {faults[at], total_cost[at], most_cost[at]} = 0;

    task account(input integer packet, input is_lost);
        integer of_kind;
        begin
            of_kind = packet / every % KINDS;
            if (is_lost) begin
                lost = lost + 1;
                cost = cost + 1;
            end
            if (packet % every == every - 1) begin
                if (of_kind == DEAD_LINE) cost = cost - (DEAD_FRAMES - 1);
                if (cost > (of_kind == NO_MARKER ? 0 : most_lost))
                    $fatal(1, "FAIL: the fault before packet %0d cost %0d packets", packet, cost);
                faults[of_kind] = faults[of_kind] + 1;
                total_cost[of_kind] = total_cost[of_kind] + cost;
                if (cost > most_cost[of_kind]) most_cost[of_kind] = cost;
                cost = 0;
            end
        end
    endtask

    task report(input [8*24:1] name, input integer of_kind);
        $display("%24s %6d %13d %5d", name, faults[of_kind], total_cost[of_kind], most_cost[of_kind]);
    endtask

    always @(posedge clk) if (!rst) begin
        if (valid) begin
            if (offset < 2) number = {16'd0, number[7:0], data};
            else if (data !== byte_of(number, offset)) $fatal(1, "FAIL: byte %0d of packet %0d is wrong", offset, number);
            offset = offset + 1;
            if (last) begin
                if (number < expected || number >= sent) $fatal(1, "FAIL: packet %0d is out of order", number);
                if (offset != length_of(number)) $fatal(1, "FAIL: packet %0d has %0d bytes", number, offset);
                if (follows_loss !== (number != expected)) $fatal(1, "FAIL: tuser is wrong in packet %0d", number);
                for (at = expected; at <= number; at = at + 1) account(at, at < number);
                expected = number + 1;
                delivered = delivered + 1;
                offset = 0;
            end
        end
        if (frame == frames + 1000) $fatal(1, "FAIL: packet %0d never arrived", expected);
        if (expected == frames) begin
            if (packets_lost !== lost) $fatal(1, "FAIL: %0d packets were lost, but %0d counted", lost, packets_lost);
            if (locked !== 1) $fatal(1, "FAIL: the receiver is not locked");
            $display("The line carried %0d frames, a byte on every clock, and noise spoiled %0d bytes.", frame, spoiled);
            $display("The receiver found %0d good frames and %0d bad, and corrected %0d bytes.", frames_good, frames_bad, symbols_corrected);
            $display("What the line's faults cost, beyond the frames that never arrived:\n");
            $display("%24s %6s %13s %5s", "fault", "times", "packets lost", "most");
            report("a slip of one bit", BIT_SLIP);
            report("a slip of some bytes", BYTE_SLIP);
            report("an inversion", INVERSION);
            report("a dead line", DEAD_LINE);
            report("a destroyed marker", NO_MARKER);
            $display("\nPASS: %0d packets were delivered, none of them wrong, and %0d were counted as lost", delivered, lost);
            $finish;
        end
    end
endmodule
