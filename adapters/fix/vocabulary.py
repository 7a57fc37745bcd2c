"""The tags and message types that the transport uses, under their FIX 4.4 names."""

from enum import IntEnum, StrEnum


class Tag(IntEnum):
    AvgPx = 6
    BeginSeqNo = 7
    BeginString = 8
    BodyLength = 9
    CheckSum = 10
    ClOrdID = 11
    CumQty = 14
    EndSeqNo = 16
    ExecID = 17
    ExecTransType = 20
    HandlInst = 21
    LastPx = 31
    LastQty = 32
    MsgSeqNum = 34
    MsgType = 35
    NewSeqNo = 36
    OrderID = 37
    OrderQty = 38
    OrdStatus = 39
    OrdType = 40
    OrigClOrdID = 41
    PossDupFlag = 43
    Price = 44
    RefSeqNum = 45
    SenderCompID = 49
    SendingTime = 52
    Side = 54
    Symbol = 55
    TargetCompID = 56
    Text = 58
    TimeInForce = 59
    TransactTime = 60
    RawDataLength = 95
    RawData = 96
    PossResend = 97
    EncryptMethod = 98
    StopPx = 99
    OrdRejReason = 103
    HeartBtInt = 108
    TestReqID = 112
    OrigSendingTime = 122
    GapFillFlag = 123
    ResetSeqNumFlag = 141
    ExecType = 150
    LeavesQty = 151
    RefTagID = 371
    RefMsgType = 372
    BusinessRejectRefID = 379
    BusinessRejectReason = 380
    ExpireDate = 432
    Username = 553
    Password = 554
    DefaultApplVerID = 1137

    @property
    def label(self) -> str:
        return f"{self.name} ({self.value})"


MANAGED = frozenset(Tag) - {
    *(Tag.AvgPx, Tag.OrdStatus, Tag.StopPx, Tag.OrdRejReason, Tag.RefTagID),
    *(Tag.BusinessRejectReason, Tag.ExpireDate, Tag.DefaultApplVerID),
}
"""A config may not set these."""


class MsgType(StrEnum):
    Heartbeat = "0"
    TestRequest = "1"
    ResendRequest = "2"
    Reject = "3"
    SequenceReset = "4"
    Logout = "5"
    ExecutionReport = "8"
    OrderCancelReject = "9"
    Logon = "A"
    NewOrderSingle = "D"
    OrderCancelRequest = "F"
    OrderCancelReplaceRequest = "G"
    BusinessMessageReject = "j"


# Values of ExecType. FIX 4.2 has 1 and 2 for fills, and later versions have F.
NEW, DONE_FOR_DAY, CANCELED, REPLACED, REJECTED = "0", "3", "4", "5", "8"
FILLS = ("1", "2", "F")
LAPSES = (DONE_FOR_DAY, CANCELED, "C")
PENDING_CHANGES = ("6", "E")
NO_NEWS = ("6", "A", "E", "D", "I", "9", "B", "L")
"""Pending cancel, new and replace; restated; order status; suspended; calculated; triggered."""
