// An acceptor on QuickFIX that leaves the orders to another process.
//
// Usage: relay SETTINGS ORDERS_FD CONTROL_FD [tls]
//
// QuickFIX runs the sessions and checks each message against the dictionary. Each application
// message goes to ORDERS_FD as a line, and a batch of reports comes back. A batch that arrives
// unasked on CONTROL_FD is answered with an empty line once it is sent. A batch is one line of
// "TARGET|MSGTYPE|TAG=VALUE|..." for each report, with SOH for "|", and then an empty line.

#include <quickfix/Application.h>
#include <quickfix/FileLog.h>
#include <quickfix/MessageStore.h>
#include <quickfix/SSLSocketAcceptor.h>
#include <quickfix/Session.h>
#include <quickfix/SocketAcceptor.h>

#include <cstdio>
#include <memory>
#include <sstream>

class Channel {
 public:
  explicit Channel(int fd) : in(fdopen(fd, "r")), out(fdopen(dup(fd), "w")) {}

  void write(const std::string& line) {
    fprintf(out, "%s\n", line.c_str());
    fflush(out);
  }

  bool read(std::string& line) {
    line.clear();
    for (int c; (c = getc(in)) != '\n'; line += char(c))
      if (c == EOF) return false;
    return true;
  }

 private:
  FILE *in, *out;
};

class Relay : public FIX::NullApplication {
 public:
  explicit Relay(int fd) : orders(fd) {}

  bool sendBatch(Channel& channel) {
    for (std::string line; channel.read(line); send(line))
      if (line.empty()) return true;
    return false;
  }

 private:
  void onCreate(const FIX::SessionID& id) override { sessions[id.getTargetCompID()] = id; }

  void fromApp(const FIX::Message& message, const FIX::SessionID&) throw() override {
    orders.write(message.toString());
    sendBatch(orders);
  }

  void send(const std::string& line) {
    std::istringstream parts(line);
    std::string target, type, tag, value;
    std::getline(parts, target, '\001');
    std::getline(parts, type, '\001');
    FIX::Message report;
    report.getHeader().setField(FIX::MsgType(type));
    while (std::getline(parts, tag, '=') && std::getline(parts, value, '\001'))
      report.setField(std::stoi(tag), value);
    FIX::Session::sendToTarget(report, sessions.at(target));
  }

  Channel orders;
  std::map<std::string, FIX::SessionID> sessions;
};

int main(int argc, char** argv) {
  FIX::SessionSettings settings(argv[1]);
  Relay relay(std::stoi(argv[2]));
  Channel control(std::stoi(argv[3]));
  FIX::MemoryStoreFactory stores;
  FIX::FileLogFactory logs(settings);
  std::unique_ptr<FIX::Acceptor> acceptor;
  if (argc > 4)
    acceptor.reset(new FIX::SSLSocketAcceptor(relay, stores, settings, logs));
  else
    acceptor.reset(new FIX::SocketAcceptor(relay, stores, settings, logs));
  acceptor->start();
  do control.write("");  // The first says that it is listening.
  while (relay.sendBatch(control));
  _exit(0);
}
