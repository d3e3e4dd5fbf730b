// What stands between a client's socket and cpp-httplib, which bounds neither the size of a
// request's head nor the time that a client may take.
//
// The library also answers 400 to a second `?` in a request's target. RFC 3986, section 3.4, allows
// it in a query, browsers leave it as it is, and SPARQL is full of them. So those are
// percent-encoded before it reads them.
#pragma once

#include <chrono>
#include <memory>

namespace httplib {
class Server;
}

namespace rifd2rme {

/// A client may keep the server waiting for `patience` in each request, and a second more for each
/// 16 KB that it sends or takes. A head has at most 64 KB.
std::unique_ptr<httplib::Server> make_guarded_server(std::chrono::duration<double> patience);

/// Whether the client whose request this thread serves has closed its connection.
bool has_client_gone();

}  // namespace rifd2rme
