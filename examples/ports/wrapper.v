// An encoder as it might sit in your design: other port names, a reset that is active low, and no
// event output.
`timescale 1ns/1ps

module wrapper (
    input aclk,
    input aresetn,
    input [7:0] in_tdata,
    input in_tvalid,
    output in_tready,
    input in_tlast,
    output [7:0] out_tdata,
    output out_tvalid,
    input out_tready,
    output out_tlast,
    output out_tuser
);
    encoder core (
        .clk(aclk), .rst(!aresetn), .event_short_frame(),
        .s_axis_tdata(in_tdata), .s_axis_tvalid(in_tvalid), .s_axis_tready(in_tready),
        .s_axis_tlast(in_tlast),
        .m_axis_tdata(out_tdata), .m_axis_tvalid(out_tvalid), .m_axis_tready(out_tready),
        .m_axis_tlast(out_tlast), .m_axis_tuser(out_tuser)
    );
endmodule
