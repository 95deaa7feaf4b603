// Both ends of a link, with a noisy line between them that cannot wait.
//
//   random messages ──▶ encoder ──▶ errors ──▶ decoder ──▶ the same messages?
//
// It prints PASS, or else stops with the cause and a status that is not zero.
`timescale 1ns/1ps

module link #(
    parameter N = 4096, K = 3584,  // the symbols of a word, and of a message
    parameter SYMBOL_BITS = 8,
    parameter COUNT_BITS = 8,      // of the decoder's m_axis_tuser, between its two flags
    parameter WRONG_PPM = 28000,   // the symbols in a million that the line spoils
    parameter FRAMES = 1000
);
    localparam [63:0] THRESHOLD = (64'd1 << 32) * WRONG_PPM / 1000000;
    localparam [31:0] LARGEST_SYMBOL = (1 << SYMBOL_BITS) - 1;
    localparam TIMEOUT = 1000 * N;  // clocks with no symbol out

    reg clk = 0, rst = 1;
    always #5 clk = !clk;

    // Marsaglia's xorshift. The sink runs the source's generator again, to know what to expect.
    function [63:0] shuffled(input [63:0] x);
        begin
            shuffled = x ^ (x << 13);
            shuffled = shuffled ^ (shuffled >> 7);
            shuffled = shuffled ^ (shuffled << 17);
        end
    endfunction
    reg [63:0] source = 64'h9e3779b97f4a7c15, sink = 64'h9e3779b97f4a7c15;
    reg [63:0] noise = 64'h2545f4914f6cdd1d;

    integer clocks = 0, sent = 0, carried = 0, received = 0, quiet = 0;
    integer errors [0:FRAMES-1], entered [0:FRAMES-1];  // of each frame
    integer all_errors = 0, most_errors = 0, longest_latency = 0;

    wire offering = !rst && sent < FRAMES * K;
    wire encoder_ready, line_valid, line_last, decoder_ready, message_valid, message_last;
    wire [7:0] line_data, message;
    wire [COUNT_BITS-1:0] corrected;
    wire failed, late;

    encoder encoder (
        .clk(clk), .rst(rst), .event_short_frame(),
        .s_axis_tdata(source[7:0] & LARGEST_SYMBOL[7:0]), .s_axis_tvalid(offering),
        .s_axis_tready(encoder_ready), .s_axis_tlast(1'b0),
        .m_axis_tdata(line_data), .m_axis_tvalid(line_valid), .m_axis_tlast(line_last),
        .m_axis_tready(1'b1), .m_axis_tuser()
    );

    wire is_wrong = {32'd0, noise[63:32]} < THRESHOLD;
    wire [31:0] error = is_wrong ? 1 + noise[31:0] % LARGEST_SYMBOL : 0;

    decoder decoder (
        .clk(clk), .rst(rst), .event_short_frame(),
        .s_axis_tdata(line_data ^ error[7:0]), .s_axis_tvalid(line_valid),
        .s_axis_tready(decoder_ready), .s_axis_tlast(line_last),
        .m_axis_tdata(message), .m_axis_tvalid(message_valid), .m_axis_tlast(message_last),
        .m_axis_tready(1'b1), .m_axis_tuser({late, corrected, failed})
    );

    always @(posedge clk) begin
        rst <= 0;
        clocks <= clocks + 1;
        if (offering && encoder_ready) begin
            source <= shuffled(source);
            sent <= sent + 1;
        end
    end

    // The line
    always @(posedge clk) if (!rst) begin
        if (line_valid) begin
            if (!decoder_ready) $fatal(1, "FAIL: the decoder was not ready in frame %0d", carried / N);
            if (carried % N == 0) entered[carried / N] <= clocks;
            errors[carried / N] <= (carried % N == 0 ? 0 : errors[carried / N]) + (is_wrong ? 1 : 0);
            noise <= shuffled(noise);
            carried <= carried + 1;
        end else if (carried > 0 && carried < FRAMES * N)
            $fatal(1, "FAIL: the encoder left a gap in frame %0d", carried / N);
    end

    // The sink
    wire [31:0] frame = received / K;
    always @(posedge clk) if (!rst) begin
        quiet <= message_valid ? 0 : quiet + 1;
        if (quiet == TIMEOUT) $fatal(1, "FAIL: frame %0d did not arrive", frame);
        if (message_valid) begin
            if (late !== 0) $fatal(1, "FAIL: frame %0d was late", frame);
            if (failed !== 0) $fatal(1, "FAIL: frame %0d, with %0d errors, was flagged", frame, errors[frame]);
            if (message !== (sink[7:0] & LARGEST_SYMBOL[7:0]) || message_last !== (received % K == K - 1))
                $fatal(1, "FAIL: symbol %0d of frame %0d is wrong", received % K, frame);
            if (corrected !== errors[frame][COUNT_BITS-1:0])
                $fatal(1, "FAIL: frame %0d had %0d errors, not %0d", frame, errors[frame], corrected);
            if (received % K == 0) begin
                all_errors <= all_errors + errors[frame];
                if (errors[frame] > most_errors) most_errors <= errors[frame];
                if (clocks - entered[frame] > longest_latency) longest_latency <= clocks - entered[frame];
            end
            sink <= shuffled(sink);
            received <= received + 1;
        end
        if (received == FRAMES * K) begin
            $display("The line carried %0d symbols, one on every clock, and spoiled %0d.", carried, all_errors);
            $display("The worst frame had %0d errors, and the slowest took %0d clocks.", most_errors, longest_latency);
            $display("PASS: all %0d messages arrived", FRAMES);
            $finish;
        end
    end
endmodule
