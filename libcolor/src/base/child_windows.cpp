#include <windows.h>

#include <array>
#include <system_error>

#include "base/child.hpp"
#include "base/file.hpp"
#include "color/error.hpp"

namespace color::detail {

struct CloseSystemHandle {
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using SystemHandle = std::unique_ptr<void, CloseSystemHandle>;

namespace {

// Quotes one argument by the rules of CommandLineToArgvW.
std::wstring command_word(const std::string& word) {
  std::wstring quoted = L"\"";
  std::size_t slashes = 0;
  for (const wchar_t letter : from_utf8(word).wstring()) {
    if (letter == L'"') quoted.append(slashes + 1, L'\\');
    slashes = letter == L'\\' ? slashes + 1 : 0;
    quoted += letter;
  }
  return quoted.append(slashes, L'\\') + L"\" ";
}

// The read end, then the write end. The child inherits the one at index `childs`.
std::array<SystemHandle, 2> make_pipe(std::size_t childs) {
  std::array<HANDLE, 2> ends{};
  if (CreatePipe(ends.data(), &ends[1], nullptr, 1 << 16) == 0)
    throw std::system_error(static_cast<int>(GetLastError()), std::system_category(), "no pipe can be made");
  SetHandleInformation(ends[childs], HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
  return {SystemHandle(ends[0]), SystemHandle(ends[1])};
}

}  // namespace

struct Child::State {
  // Closing the job kills the child and its descendants, even if we are killed.
  SystemHandle job{CreateJobObjectW(nullptr, nullptr)};
  SystemHandle process;
  SystemHandle input;
  SystemHandle output;
};

Child::Child(const std::vector<std::string>& command, Kind kind, const std::string& remedy)
    : state_(std::make_unique<State>()) {
  std::wstring line;
  for (const std::string& word : command) line += command_word(word);
  auto input = make_pipe(0);
  auto output = make_pipe(1);
  STARTUPINFOW start{};
  start.cb = sizeof start;
  start.dwFlags = STARTF_USESTDHANDLES;
  start.hStdInput = input[0].get();
  start.hStdOutput = output[1].get();
  start.hStdError = kind != Kind::kPlain ? start.hStdOutput : GetStdHandle(STD_ERROR_HANDLE);
  if (kind == Kind::kSpotread) {
    SetEnvironmentVariableW(L"ARGYLL_NOT_INTERACTIVE", L"1");
    for (const char* name : kArgyllCorrections) SetEnvironmentVariableA(name, nullptr);
  }
  PROCESS_INFORMATION started{};
  // A new process group shields the child from Ctrl-C, so that we can shut it down cleanly.
  if (CreateProcessW(nullptr, line.data(), nullptr, nullptr, TRUE,
                     CREATE_NEW_PROCESS_GROUP | CREATE_SUSPENDED, nullptr, nullptr, &start, &started) == 0)
    throw Error("cannot be started: Windows gives error " + std::to_string(GetLastError()), remedy, {},
                command[0]);
  state_->process.reset(started.hProcess);
  const SystemHandle thread(started.hThread);
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
  SetInformationJobObject(state_->job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits);
  AssignProcessToJobObject(state_->job.get(), started.hProcess);
  ResumeThread(started.hThread);
  state_->input = std::move(input[1]);
  state_->output = std::move(output[0]);
}

Child::~Child() {
  state_->input.reset();
  if (WaitForSingleObject(state_->process.get(), 1000) == WAIT_TIMEOUT)
    TerminateProcess(state_->process.get(), 1);
}

// Does not block, since the pipe's 64 KiB exceed all that a run writes.
void Child::write(std::string_view text) {
  DWORD taken = 0;
  WriteFile(state_->input.get(), text.data(), static_cast<DWORD>(text.size()), &taken, nullptr);
}

bool Child::read(std::string& text, int milliseconds) {
  const bool has_ended = WaitForSingleObject(state_->process.get(), 0) == WAIT_OBJECT_0;
  std::array<char, 4096> buffer{};
  DWORD size = 0;
  if (PeekNamedPipe(state_->output.get(), nullptr, 0, nullptr, &size, nullptr) == 0) return false;
  if (size == 0) {
    if (milliseconds > 0) Sleep(1);
    return !has_ended;
  }
  if (ReadFile(state_->output.get(), buffer.data(), static_cast<DWORD>(buffer.size()), &size, nullptr) == 0)
    return false;
  text.append(buffer.data(), size);
  return true;
}

}  // namespace color::detail
