// The C model as the reference of a SystemVerilog bench. The core encodes a random message, and the
// model says what must come out. Then the model decodes that word with an error in it.
`timescale 1ns/1ps

module bench;
    import fec_dpi::*;

    shortint unsigned message[fec_K], expected[fec_N], word[fec_N];
    byte unsigned erased[fec_N] = '{default: 0};
    logic clk = 0, rst = 1, ready, valid;
    logic [7:0] data;
    int sent = 0, seen = 0;

    fec core (
        .clk, .rst, .event_short_frame(),
        .s_axis_tdata(8'(message[sent % fec_K])), .s_axis_tvalid(sent < fec_K),
        .s_axis_tready(ready), .s_axis_tlast(1'b0),
        .m_axis_tdata(data), .m_axis_tvalid(valid), .m_axis_tready(1'b1),
        .m_axis_tlast(), .m_axis_tuser()
    );

    always #5 clk = !clk;

    always @(posedge clk) begin
        rst <= 0;
        if (!rst && ready && sent < fec_K) sent <= sent + 1;
        if (!rst && valid) begin
            word[seen] <= 16'(data);
            seen <= seen + 1;
        end
    end

    initial begin
        foreach (message[i]) message[i] = 16'($urandom_range(15));
        fec_encode(message, expected);
        #2000;
        if (seen != fec_N || word != expected) $fatal(1, "FAIL: the core and the model differ");
        word[7] ^= 1;
        if (fec_decode(word, erased) != 1 || word != expected) $fatal(1, "FAIL: not corrected");
        $display("PASS: the core's word is the model's");
        $finish;
    end
endmodule
