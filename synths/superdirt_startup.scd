// Starts SuperDirt for `tidalpy --out dirt`, with an orbit for each of d1 to d12.
//
// Evaluate this file in SuperCollider, or run:  sclang synths/superdirt_startup.scd [PORT [SERVER_PORT [SAMPLES...]]]
// PORT is 57120 and SERVER_PORT 57110 unless given. Each SAMPLES is a folder of banks, loaded after Dirt-Samples.
(
var arguments = thisProcess.argv;
var port = (arguments[0] ? 57120).asInteger;
var server = Server.default;
// Looked up by name, so that this file still compiles when the quark is missing.
var dirtClass = \SuperDirt.asClass;

if(dirtClass.isNil) {
	"SuperDirt is not installed. Run Quarks.install(\"SuperDirt\"), restart SuperCollider, and try again.".postln;
} {
	arguments[1] !? { |serverPort| server.addr = NetAddr("127.0.0.1", serverPort.asInteger) };
	server.options.numBuffers = 65536;
	server.options.memSize = 256 * 1024;
	server.options.maxNodes = 16384;
	server.options.numWireBufs = 256;
	server.options.numInputBusChannels = 0;
	server.options.numOutputBusChannels = 2;
	server.waitForBoot {
		~dirt = dirtClass.new(2, server);
		~dirt.loadSoundFiles;
		arguments.drop(2).do { |folder| ~dirt.loadSoundFiles(folder.standardizePath +/+ "*") };
		server.sync;
		~dirt.start(port, Array.fill(12, 0));
		"SuperDirt is ready for tidalpy on port %.".format(port).postln;
	};
};
)
