// An instrument that plays OSC messages of the form
//
//     /trigger note velocity wave [seconds]
//
// note 0 is middle C, velocity goes from 0 to 1, and wave is sine, triangle, square or saw.
// Evaluate this file in SuperCollider, or run:  sclang synths/trigger.scd [PORT [SERVER_PORT]]
// PORT is 7770 unless given. With SERVER_PORT it uses an scsynth that is running already. docs/osc.md plays it.
(
var ports = thisProcess.argv.collect(_.asInteger);
var port = ports[0] ? 7770;
var server = if(ports[1].isNil) { Server.default } { Server(\trigger, NetAddr("127.0.0.1", ports[1])) };
var waves = (
	sine: { |freq| SinOsc.ar(freq) },
	triangle: { |freq| LFTri.ar(freq) },
	square: { |freq| Pulse.ar(freq) },
	saw: { |freq| Saw.ar(freq) }
);

var play = { |message, time|
	var note = message[1], velocity = message[2], wave = message[3], seconds = message[4] ? 0.25;
	// A bundle arrives early, with the time that it is meant for. The server waits for that time.
	var wait = time - thisThread.seconds;
	if(note.isNumber and: velocity.isNumber and: seconds.isNumber and: waves.includesKey(wave)) {
		server.sendBundle(if(wait > 0) { wait }, [
			"/s_new", "trigger_" ++ wave, -1, 0, 0,
			\freq, (note + 60).clip(0, 127).midicps,
			\amp, velocity.clip(0, 1) * 0.25,
			\seconds, seconds.clip(0.01, 30)
		])
	} {
		"Expected /trigger note velocity wave, but got %".format(message).warn
	}
};

var start = {
	waves.keysValuesDo { |name, oscillator|
		var definition = SynthDef("trigger_" ++ name, { |freq = 440, amp = 0.25, seconds = 0.25|
			var envelope = Env.perc(0.002, seconds, amp).ar(Done.freeSelf);
			OffsetOut.ar(0, oscillator.(freq) * envelope ! 2)
		});
		server.sendMsg("/d_recv", definition.asBytes)
	};
	server.sync;
	if(thisProcess.openUDPPort(port)) {
		OSCdef(\trigger, play, '/trigger', recvPort: port).permanent_(true);
		"Listening for /trigger on port %".format(port).postln
	} {
		"Port % is in use".format(port).error
	}
};

if(ports[1].isNil) { server.waitForBoot(start) } { fork(start) };
)
