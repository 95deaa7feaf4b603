// Words through a decoder with no stalls. It prints the clock of each word that enters, and each
// beat that leaves. The macros are CORE, its ports' widths DATA and USER, the LENGTH of a word,
// BEATS_IN, BEATS_OUT and PATIENCE.
`timescale 1ns/1ps

`ifdef VERILATOR
module streaming (input clk);
`else
module streaming;
    reg clk = 0;
    always #5 clk = !clk;
`endif
    reg [`DATA-1:0] symbols [0:`BEATS_IN-1];
    reg rst = 1;
    integer sent = 0, received = 0, clock = 0;
    wire ready, valid;
    wire [`DATA-1:0] data;
    wire [`USER-1:0] user;
    wire offering = !rst && sent < `BEATS_IN;

    `CORE core (
        .clk(clk), .rst(rst), .event_short_frame(),
        .s_axis_tdata(symbols[sent]), .s_axis_tvalid(offering), .s_axis_tready(ready), .s_axis_tlast(1'b0),
        .m_axis_tdata(data), .m_axis_tvalid(valid), .m_axis_tready(1'b1), .m_axis_tlast(), .m_axis_tuser(user)
    );

    initial $readmemh("words.hex", symbols);

    always @(posedge clk) begin
        rst <= 0;
        if (offering && ready) sent <= sent + 1;
        if (offering && ready && sent % `LENGTH == 0) $display("word %0d", clock);
        if (sent > 0 || (offering && ready)) clock <= clock + 1;
        if (!rst && valid !== 0) begin
            $display("beat %0d %0d %0d", clock, data, user);
            received <= received + 1;
        end
        if (received == `BEATS_OUT || clock == `PATIENCE) $finish;
    end
endmodule
